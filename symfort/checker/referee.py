"""Goes through a document link by link, and gives each its verdict."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.checker import plausible
from symfort.checker.accusation import Accuser, Suspect
from symfort.checker.chain import Chain
from symfort.checker.context import Context, Fact, Kind
from symfort.checker.families import Families
from symfort.checker.findings import Finding
from symfort.checker.names import Names, Resolved, bound_name, entry_by_entry, has_matrix, is_name
from symfort.checker.numbers import is_numeric
from symfort.checker.outcomes import Outcome, finding
from symfort.checker.search import Search, Support
from symfort.checker.special_slips import fourth_condition, wrong_matrix, wrong_number
from symfort.exact.grid import ShapeError
from symfort.exact.shapes import is_literal
from symfort.formula import build
from symfort.formula.tree import ZERO, ALPHA, INFINITY, Equation, Matrix, Node, Number, Opaque, Symbol, contains, ungrouped, symbols, walk
from symfort.proof.prover import with_limits
from symfort.proof.system import ContradictionError
from symfort.support.errors import UndecidableError


_RECENT = 3
_LONG = 14  # nodes


class Referee:
    def __init__(self, chains: Sequence[Chain], families: Families, names: Names) -> None:
        self.chains = chains
        self.families = families
        self.names = names
        self.context = Context(families)
        self.search = Search(self.context, [link for chain in chains for link in chain.links()])
        mentions = Counter(s for chain in chains for s in {s for link in chain.links() for s in symbols(link)})
        self.accuser = Accuser(self.search, mentions)
        self.definitions: dict[Symbol, Fact] = {}
        self.slips: list[Fact] = []
        self.recent: list[Fact] = []
        self.worked: dict[Symbol, Fact] = {}  # the last proved expression for each symbol
        self.echoes: list[Fact] = []  # conditions that the case before had too

    def findings(self) -> Iterator[list[Finding]]:
        """The findings of each statement in turn."""
        section = 0
        for chain in self.chains:
            statement = chain.statement
            if statement.section != section:
                section, self.slips, self.recent, self.worked = statement.section, [], [], {}
                self.context.end_section()
            outcomes: list[Outcome] = []
            for k in range(max(1, len(statement.signs))):
                outcomes.append(self._outcome(chain, k, bool(outcomes) and outcomes[-1].verdict in ("proved", "wrong")))
                self._carry_on(chain, k, outcomes)
                self._remember(chain, k, outcomes[-1])
            self._note_result(chain, outcomes)
            yield [finding(statement, k, outcome) for k, outcome in enumerate(outcomes)]

    def _fact(self, chain: Chain, k: int, equation: Equation, kind: Kind = "standing") -> Fact:
        statement = chain.statement
        return Fact(equation, statement.source, statement.signs[k].start, kind, statement.run)

    def _carry_on(self, chain: Chain, k: int, outcomes: list[Outcome]) -> None:
        sides, outcome = chain.sides(k), outcomes[-1]
        if outcome.verdict != "wrong" or sides is None:
            return
        self.slips.append(self._fact(chain, k, chain.link(*sides)))
        following = chain.sides(k + 1)
        if outcome.node:
            chain.nodes[k + outcome.blamed] = outcome.node
            if k and not outcome.blamed and outcomes[-2].verdict == "assumed" and (earlier := chain.sides(k - 1)):
                self.context.live = [f for f in self.context.live if f.offset != chain.statement.signs[k - 1].start]
                self.context.assume(self._fact(chain, k - 1, chain.link(*earlier)))
        elif following and outcome.blamed and not self.accuser.proves(chain.link(*following), self.context.live):
            chain.nodes[k + 1] = sides[0]

    def _note_result(self, chain: Chain, outcomes: list[Outcome]) -> None:
        """Later lines may go on from a result as it was printed."""
        last = chain.statement.members[-1].node
        if last is None or len(chain.nodes) < 2 or not is_literal(last := chain.meant(last)):
            return
        if outcomes[-1].verdict != "assumed":
            self.search.results |= {part.digits for part in walk(last) if isinstance(part, Number) and is_numeric(last)}
        for node in chain.nodes[:-1]:
            if isinstance(node, Symbol):
                self.search.printed.pop(node, None)
                self.search.printed[node] = self._fact(chain, len(outcomes) - 1, Equation(node, last))

    def _outcome(self, chain: Chain, k: int, follows_proof: bool) -> Outcome:
        members = chain.statement.members[k : k + 2]
        if error := next((member.error for member in members if member.error), None):
            return Outcome("unread", error.reason, span=(error.offset, error.offset + 1))
        sides = chain.sides(k)
        if sides is None:
            return Outcome("undecided", "one of its sides stands in the prose")
        try:
            return self._judged(chain, k, sides, follows_proof)
        except (UndecidableError, ContradictionError) as error:
            named = bound_name(sides[0]) if k == 0 else None
            if named and not isinstance(error, ShapeError) and "limit" not in str(error):
                self.context.retire([f for f in self.context.live if plausible.subject(f.equation) == named[0]])
                return Outcome("assumed")
            return Outcome("undecided", str(error))
        except RecursionError:
            return Outcome("undecided", "its proof is nested past the limit")

    def _judged(self, chain: Chain, k: int, sides: tuple[Node, Node], follows_proof: bool) -> Outcome:
        if any(contains(side, INFINITY) for side in sides):
            return self._infinite(chain, k, Equation(*sides))
        named = bound_name(sides[0])
        if named and named[0] in self.names.constants and named[0] not in self.names.bound and not symbols(sides[1]):
            return self._named(chain, k, sides, follows_proof) or Outcome("assumed")
        valid: list[tuple[tuple[Node, Node], Resolved]] = []
        for reading in chain.readings(*sides):
            resolved = chain.resolved(*reading)
            try:
                if not resolved.unknown:
                    if support := self.search.alone(Equation(*resolved.node.children)):
                        return self._proved(support, resolved)
                    valid.append((reading, resolved))
            except ShapeError:
                continue
        if not valid:
            return self._named(chain, k, sides, follows_proof) or Outcome("undecided", self._shape_reason(chain, sides))
        for reading, resolved in valid:
            goal = Equation(*resolved.node.children)
            if support := self.search.in_force(goal):
                self._echo(chain, k, goal, support)
                suspect = Suspect(chain, k, reading, goal, follows_proof)
                return self._false_implication(suspect, support) or self._false_identity(suspect, support) or self._proved(support, resolved)
        sides, resolved = valid[0]
        suspect = Suspect(chain, k, sides, Equation(*resolved.node.children), follows_proof)
        return self._unproved(suspect, resolved)

    def _false_implication(self, suspect: Suspect, support: Support | None) -> Outcome | None:
        """After `X = 0 ⇒` stands X written out. It is a slip even if another line makes it true."""
        before = self.recent[-1:]
        if not (suspect.is_derived and not suspect.is_inner and before and contains(suspect.goal, ALPHA)):
            return None
        source, start = suspect.chain.statement.source, suspect.chain.statement.members[0].start
        is_beside = before[0].source is source and source.line(before[0].offset) == source.line(start)
        if not is_beside or not plausible.is_phase_condition(before[0].equation, self.families):
            return None
        if support and (not support.facts or any(fact.equation == before[0].equation for fact in support.facts)):
            return None
        return None if self.search.under(suspect.goal, before) else self.accuser.against(suspect, before)

    def _false_identity(self, suspect: Suspect, support: Support) -> Outcome | None:
        """A step of algebra inside a chain is suspect if it holds only because both sides vanish."""
        left, right = (set(symbols(side)) for side in suspect.sides)
        goal = suspect.goal
        is_long = suspect.is_inner or sum(1 for _ in walk(goal)) > _LONG
        is_algebra = is_long and left == right and not any(isinstance(side, Symbol) for side in suspect.sides)
        is_transform = len(left | right) == 4 and len(self.context.keys(goal)) == 1 and contains(goal, ALPHA)
        tested = Equation(build.column(symbols(goal)), ZERO) if is_transform else goal
        if not ((is_algebra or is_transform) and support.facts and self.search.is_vacuous(tested, support, whole_sides=True)):
            return None
        return self.accuser.against(suspect, ())

    def _remember(self, chain: Chain, k: int, outcome: Outcome) -> None:
        """Keep a sound link for the next few lines, and as a lemma if no case was needed for it."""
        sides = chain.sides(k)
        if sides is None or outcome.verdict not in ("proved", "assumed", "wrong") or (outcome.verdict == "wrong" and not outcome.node):
            return
        first = chain.nodes[0]
        resolved = chain.resolved(first if isinstance(first, Symbol) and outcome.verdict != "assumed" else sides[0], sides[1])
        fact = self._fact(chain, k, Equation(*resolved.node.children))
        if resolved.unknown or has_matrix(fact.equation) or not symbols(fact.equation) or contains(fact.equation, INFINITY) or outcome.rounded:
            return
        if outcome.uses or outcome.is_tied or outcome.verdict == "assumed":
            self.accuser.stated[fact.equation] = replace(fact, is_assumed=outcome.verdict == "assumed")
            self.recent = [*self.recent[-_RECENT:], fact]
        if outcome.verdict == "proved" and (outcome.uses or outcome.is_tied) and k == len(chain.nodes) - 2:
            if all(used.kind == "standing" for used in outcome.uses) and not self._is_plausible(fact.equation):
                self.context.lemmas.append(replace(fact, is_assumed=False))
        if isinstance(first, Symbol) and outcome.verdict == "proved":
            self.worked[first] = fact

    def _shape_reason(self, chain: Chain, sides: tuple[Node, Node]) -> str:
        unknown = chain.resolved(*sides).unknown
        return f"the matrix {unknown[0].name} is not defined" if unknown else "the shapes of its matrices do not fit"

    def _proved(self, support: Support, resolved: Resolved) -> Outcome:
        self.context.revive([*support.case, *(fact for fact in support.facts if fact in self.context.stale)])
        named = (self.definitions[name] for name in resolved.used if name in self.definitions)
        return Outcome("proved", uses=(*support.facts, *named), rounded=support.rounded, is_tied=support.is_tied)

    def _infinite(self, chain: Chain, k: int, link: Equation) -> Outcome:
        """Z = ∞ assumes that 1/Z is 0, so each live fact with Z gives way to its limit."""
        context = self.context
        if link.second != INFINITY:
            return Outcome("undecided", "it calculates with infinity")
        if isinstance(link.first, Symbol):
            for fact in [fact for fact in context.live if link.first in symbols(fact.equation)]:
                context.retire([fact])
                limit = with_limits([fact.equation, link])[0]
                if any(map(plausible.is_signal, symbols(limit))):
                    context.assume(self._fact(chain, k, limit, "sequence condition"))
        return Outcome("assumed")

    def _named(self, chain: Chain, k: int, sides: tuple[Node, Node], follows_proof: bool) -> Outcome | None:
        """Bind a name to a matrix, if that is what the link does."""
        for side in (0, 1):
            found, value = bound_name(sides[side]), sides[1 - side]
            if found and self.names.is_set(found[0]) and not isinstance(ungrouped(value), Matrix):
                continue  # a law between sets is an assumption on their phases
            if found and (is_name(found[0]) or has_matrix(self.names.resolve(value).node)) and (side == 0 or not follows_proof or found[0] not in self.names.bound):
                slip = wrong_matrix(Suspect(chain, k, sides, Equation(*sides), follows_proof)) if side == 0 else None
                value = slip.node if slip and slip.node else value
                self.names.bind(found[0], build.power(value, -1) if found[1] else value)
                self.definitions[found[0]] = self._fact(chain, k, Equation(*sides))
                return slip or Outcome("assumed")
        return None

    def _echo(self, chain: Chain, k: int, goal: Equation, support: Support) -> None:
        if support.facts and plausible.is_phase_condition(goal, self.families):
            run = chain.statement.run
            self.echoes = [*(echo for echo in self.echoes if echo.run >= run - 1), self._fact(chain, k, goal, "phase condition")]

    def _unproved(self, suspect: Suspect, resolved: Resolved) -> Outcome:
        chain, goal, families = suspect.chain, suspect.goal, self.families
        statement, sign = chain.statement, chain.statement.signs[suspect.k].text
        if statement.is_declared or sign == "≔":
            return self._named(chain, suspect.k, suspect.sides, False) or self._assumed(suspect)
        if plausible.is_phase_condition(goal, families) and not suspect.is_derived and not (suspect.is_inner and suspect.follows_proof and not self._is_condition_chain(chain)):
            return self._condition(suspect)
        if slip := self._false_implication(suspect, None):
            return slip
        if earlier := self.accuser.stated.get(goal):
            self._assumed(suspect)
            return Outcome("assumed") if earlier.is_assumed or self._is_plausible(goal) and len(symbols(goal)) < 3 else Outcome("proved", uses=(earlier,))
        fresh = self._fresh(goal)
        if not fresh and (support := self.search.from_recent(goal, self.recent)):
            return self._proved(support, resolved)
        before = self.worked.get(subject) if (subject := plausible.subject(goal)) and not suspect.is_inner else None
        suspect.reworks = bool(before and before.run >= statement.run - 1 and set(symbols(before.equation)) == set(symbols(goal)))
        defines = plausible.subject(goal) in fresh
        support = None if fresh else self.search.recalled(goal)
        if not fresh and not support and not (plausible.is_sequence_condition(goal, families) and self.context.conditions()):
            support = self.search.in_earlier_case(goal)
        if support and (len(symbols(goal)) < 3 or not self.search.is_vacuous(goal, support)):
            return self._false_identity(suspect, support) or self._proved(support, resolved)
        may_accuse = not (defines or resolved.guessed or statement.is_listed or any(m.is_ambiguous for m in statement.members[suspect.k : suspect.k + 2]))
        outcome = self._accusation(suspect, fresh, sign) if may_accuse and not self._rebinds(suspect) else None
        outcome = outcome or (self.accuser.misdefined(suspect) if defines and not suspect.is_inner else None)
        if outcome and outcome.verdict == "wrong":
            if plausible.is_denied(statement.prose_before, statement.prose_after, statement.is_display):
                return Outcome("undecided", "it is false, and the words beside it seem to say so")
            if slip := next((s for s in self.slips[-3:] if self._repeats(goal, s)), None):
                return Outcome("undecided", "it carries on an earlier slip", (slip,))
            self.context.revive(fact for fact in outcome.uses if fact in self.context.stale)
        if outcome:
            return outcome
        if support:
            return self._proved(support, resolved)
        was_computed = not isinstance(ungrouped(goal.first), Matrix)
        if named := self._named(chain, suspect.k, suspect.sides, suspect.follows_proof):
            if fresh and was_computed and isinstance(goal.second, Matrix) and not resolved.guessed:
                self._assumed(suspect)
            return named
        if not symbols(goal):
            return Outcome("undecided", "it can be read in more than one way")
        if resolved.guessed and set(filter(is_name, symbols(suspect.sides[0]))) & set(symbols(suspect.sides[1])):
            return Outcome("undecided", "one name seems to stand for two things in it")
        if resolved.guessed and not fresh and not (bound_name(suspect.sides[0]) and not suspect.is_inner):
            return Outcome("undecided", "it names a matrix or a vector that is not defined")
        if sign == "≈" and not defines and not plausible.is_value(goal):
            return Outcome("assumed", "an approximation")
        if not fresh and not self._is_plausible(goal) and self._is_doubtful(suspect):
            return Outcome("undecided", "it does not follow from the lines before it, and no small edit makes it follow")
        return self._assumed(suspect)

    def _is_condition_chain(self, chain: Chain) -> bool:
        return all(plausible.is_plain_condition(link, self.families) for link in chain.links())

    def _repeats(self, goal: Equation, slip: Fact) -> bool:
        if set(symbols(slip.equation.first)) == set(symbols(slip.equation.second)):
            return False  # a false identity implies anything
        return bool(symbols(goal)) and set(symbols(goal)) <= set(symbols(slip.equation)) and bool(self.search.under(goal, [slip]))

    def _rebinds(self, suspect: Suspect) -> bool:
        """Whether a name is given a new matrix, of symbols or of another convention."""
        found = bound_name(suspect.sides[0])
        if not found or found[1] or suspect.is_inner or suspect.is_derived or found[0] not in (*self.names.bound, *self.names.constants):
            return False
        return not symbols(suspect.goal.first) or not any(isinstance(part, Matrix) for part in walk(suspect.sides[1]))

    def _accusation(self, suspect: Suspect, fresh: set[Symbol], sign: str) -> Outcome | None:
        goal = suspect.goal
        if is_numeric(goal) or (plausible.is_value(goal) and any(is_numeric(fact.equation) for fact in self.context.live)):
            if not fresh and (outcome := wrong_number(self.accuser, suspect)):
                return outcome
            if plausible.is_value(goal) or not symbols(goal):
                return None
        return None if sign == "≈" else self.accuser.accuse(suspect, self._is_plausible(goal), fresh)

    def _is_plausible(self, goal: Equation) -> bool:
        return bool(symbols(goal)) and (plausible.is_value(goal) or plausible.specifies_phase(goal, self.families) or plausible.is_plain_condition(goal, self.families) or plausible.is_ohms_law(goal, self.families))

    def _fresh(self, goal: Equation) -> set[Symbol]:
        """The symbols that nothing constrains, neither a fact nor another member of their family."""
        key = self.families.key
        own = Counter(map(key, symbols(goal)))
        on_both_sides = set(symbols(goal.first)) & set(symbols(goal.second))
        return {s for s in symbols(goal) if own[key(s)] == 1 and s not in on_both_sides and not self.context.is_constrained(key(s))}

    def _is_doubtful(self, suspect: Suspect) -> bool:
        """Whether it can hardly be a definition or a law that the author is free to state."""
        goal = suspect.goal
        if len(self.context.keys(goal)) == 1 and len(symbols(goal)) > 3:
            return True
        clash = self.context.clash(goal, self.context.bearing(goal, self.context.live))
        return clash is not None and (suspect.is_inner or suspect.is_derived or plausible.subject(goal) is None)

    def _assumed(self, suspect: Suspect, kind: Kind = "standing") -> Outcome:
        goal = suspect.goal
        if kind == "standing" and plausible.restricts_one_set(goal, self.families):
            kind = "sequence condition"
        elif kind == "standing" and plausible.is_special_case(goal, self.families):
            kind = "special"
        is_guessed = bool(suspect.chain.resolved(*suspect.sides).guessed)
        for equation in entry_by_entry(goal):
            self.context.assume(replace(self._fact(suspect.chain, suspect.k, equation, kind), is_guessed=is_guessed))
        return Outcome("assumed")

    def _condition(self, suspect: Suspect) -> Outcome:
        """A fourth condition begins a new case, unless it is stated in one breath with the three."""
        context, statement = self.context, suspect.chain.statement
        conditions = [fact for fact in context.live if fact.kind == "phase condition"]
        is_total = len(symbols(suspect.goal)) == 3 and all(map(plausible.is_signal, symbols(suspect.goal)))
        if len(conditions) >= 3 and not is_total:
            is_one_breath = all(fact.run == statement.run for fact in conditions)
            if is_one_breath and self._ends_run(suspect) and (outcome := fourth_condition(self.accuser, suspect, conditions)):
                return outcome
            context.end_case()
            for echo in self.echoes:
                if echo.run >= statement.run - 1 and not is_one_breath:
                    context.assume(echo)
        self.echoes = []
        return self._assumed(suspect, "phase condition")

    def _ends_run(self, suspect: Suspect) -> bool:
        place = next(k for k, chain in enumerate(self.chains) if chain is suspect.chain)
        later = self.chains[place + 1 : place + 2]
        goes_on = (c.statement.run == suspect.chain.statement.run and plausible.is_phase_condition(link, self.families) for c in later for link in c.links()[:1])
        return suspect.following is None and not any(goes_on)
