"""Goes through a document link by link, and gives each its verdict."""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.checker import plausible
from symfort.checker.accusation import Accuser
from symfort.checker.chain import Chain, Suspect, fact_of
from symfort.checker.context import Context, Fact
from symfort.checker.coupling import Couplings
from symfort.checker.families import Families
from symfort.checker.findings import Finding
from symfort.checker.former.system import ContradictionError
from symfort.checker.ledger import Ledger
from symfort.checker.names import Names, Resolved, bound_name, is_name
from symfort.checker.numbers import is_numeric
from symfort.checker.outcomes import Outcome, finding
from symfort.checker.parallels import completes_pattern
from symfort.checker.pattern_slips import broken_law, broken_part, doubtful_premise
from symfort.checker.search import Search, Support
from symfort.checker.special_slips import (
    false_identity,
    false_implication,
    fourth_condition,
    wrong_entry,
    wrong_number,
)
from symfort.exact.grid import ShapeError
from symfort.formula.tree import (
    INFINITY,
    Equation,
    Matrix,
    Node,
    Symbol,
    contains,
    symbols,
    ungrouped,
    walk,
)
from symfort.support.errors import LimitError, UndecidableError

_NO_WAY = "it does not follow from the lines before it, and no small edit makes it follow"
_TWO_THINGS = "one name seems to stand for two things in it"
_FEW = 7


def _is_plain_slip(outcome: Outcome | None) -> bool:
    """Whether one edit mends it in symbols, so that it is no new case."""
    if outcome is None or not outcome.splices:
        return False
    return not any(is_numeric(fact.equation) for fact in outcome.uses)


class Referee:
    def __init__(self, chains: Sequence[Chain], families: Families, names: Names) -> None:
        self.chains = chains
        self.families = families
        self.names = names
        self.context = Context(families)
        self.search = Search(self.context, [link for chain in chains for link in chain.links()])
        named = ({symbol for link in chain.links() for symbol in symbols(link)} for chain in chains)
        self.accuser = Accuser(self.search, Counter(symbol for found in named for symbol in found))
        self.ledger = Ledger(self.accuser, names)
        self.couplings = Couplings(self.accuser)
        self._place = 0
        self._last_proof: tuple[tuple[int, int], Sequence[Fact]] = (-1, -1), ()

    def findings(self) -> Iterator[list[Finding]]:
        """The findings of each statement in turn."""
        part = 0
        for place, chain in enumerate(self.chains):
            statement, self._place = chain.statement, place
            if statement.section != self.context.section:
                self.context.section = statement.section
                self.ledger.end_section()
            elif statement.part != part:
                self.ledger.end_part()
            part = statement.part
            outcomes: list[Outcome] = []
            for k in range(max(1, len(statement.signs))):
                follows_proof = bool(outcomes) and outcomes[-1].verdict in ("proved", "wrong")
                outcomes.append(self._outcome(chain, k, follows_proof))
                self.ledger.record(chain, outcomes)
            self.couplings.note(chain)
            if all(outcome.verdict == "proved" for outcome in outcomes):
                self._last_proof = (statement.run, place), [f for o in outcomes for f in o.uses]
            yield [finding(statement, k, outcome) for k, outcome in enumerate(outcomes)]

    def _outcome(self, chain: Chain, k: int, follows_proof: bool) -> Outcome:
        if error := next((m.error for m in chain.statement.members[k : k + 2] if m.error), None):
            return Outcome("unread", error.reason, span=(error.offset, error.offset + 1))
        sides = chain.sides(k)
        if sides is None:
            return Outcome("undecided", "one of its sides stands in the prose")
        try:
            return self._broken_part(chain, k, sides) or self._judged(
                chain, k, sides, follows_proof
            )
        except (UndecidableError, ContradictionError) as error:
            named = (
                None if k or isinstance(error, ShapeError | LimitError) else bound_name(sides[0])
            )
            if named is None:
                return Outcome("undecided", str(error))
            self.context.retire([fact for fact in self.context.live if fact.subject == named[0]])
            return Outcome("assumed", f"a definition that is not used, since {error}")
        except RecursionError:
            return Outcome("undecided", "its proof is nested past the limit")

    def _broken_part(self, chain: Chain, k: int, sides: tuple[Node, Node]) -> Outcome | None:
        suspect = Suspect(chain, k, sides, Equation(*sides), False)
        found = (broken_part(self.accuser, suspect, side) for side in ((1,) if k else (0, 1)))
        slip = next(filter(None, found), None)
        is_excused = slip and (suspect.is_denied or self.accuser.holds_as_written(suspect.goal))
        return None if is_excused else slip

    def _judged(
        self, chain: Chain, k: int, sides: tuple[Node, Node], follows_proof: bool
    ) -> Outcome:
        ledger, named = self.ledger, bound_name(sides[0])
        if any(contains(side, INFINITY) for side in sides):
            return ledger.infinite(chain, k, Equation(*sides))
        if (
            named
            and named[0] in self.names.constants
            and named[0] not in self.names.bound
            and not symbols(sides[1])
        ):
            return ledger.named(chain, k, sides, follows_proof) or Outcome("assumed")
        readings: list[tuple[Suspect, Resolved]] = []
        for reading in chain.readings(*sides):
            resolved = chain.resolved(*reading)
            goal = Equation(*resolved.node.children)
            try:
                if not resolved.unknown:
                    if support := self.search.alone(goal):
                        return ledger.proved(support, resolved)
                    readings.append((Suspect(chain, k, reading, goal, follows_proof), resolved))
            except ShapeError:
                continue
        if not readings:
            unknown = chain.resolved(*sides).unknown
            reason = (
                f"the matrix {unknown[0].name} is not defined" if unknown else str(ShapeError())
            )
            return ledger.named(chain, k, sides, follows_proof) or Outcome("undecided", reason)
        for suspect, resolved in readings:
            if support := self.search.in_force(suspect.goal):
                if support.facts:
                    ledger.echo(chain, k, suspect.goal)
                return self._unless_hollow(suspect, support, resolved)
        return self._not_in_force(*readings[0])

    def _unless_hollow(self, suspect: Suspect, support: Support, resolved: Resolved) -> Outcome:
        slip = false_implication(self.accuser, suspect, self.ledger.recent[-1:], support)
        return (
            slip
            or false_identity(self.accuser, suspect, support)
            or self.ledger.proved(support, resolved)
        )

    def _not_in_force(self, suspect: Suspect, resolved: Resolved) -> Outcome:
        """The link does not follow from the live facts. It may be new, old, or wrong."""
        ledger, chain, goal = self.ledger, suspect.chain, suspect.goal
        if chain.statement.is_declared or chain.statement.signs[suspect.k].text == "≔":
            return ledger.named(chain, suspect.k, suspect.sides, False) or ledger.assumed(suspect)
        if self._states_condition(suspect):
            return self._condition(suspect)
        if slip := false_implication(self.accuser, suspect, ledger.recent[-1:], None):
            return slip
        if self.search.in_other_scaling(goal, not chain.statement.is_display):
            return Outcome("undecided", "it holds in the other scaling of the transform")
        if outcome := self.couplings.judged(suspect):
            return outcome
        earlier = self.accuser.stated.get(goal)
        if earlier and not self.search.recall.is_overtaken(earlier):
            ledger.assumed(suspect)
            is_premise = earlier.is_assumed or (
                plausible.is_plausible(goal, self.families) and len(symbols(goal)) < 3
            )
            return Outcome("assumed") if is_premise else Outcome("proved", uses=(earlier,))
        fresh = self._fresh(goal)
        if not fresh and (support := self.search.from_recent(goal, ledger.recent)):
            return ledger.proved(support, resolved)
        support = None if fresh else self._recalled(goal)
        if (
            support
            and len(support.facts) > _FEW
            and len(symbols(goal)) < 3
            and plausible.is_plausible(goal, self.families)
        ):
            support = None  # it is likelier a new premise than so remote a consequence
        if support and (
            self._may_vanish(suspect, support) or not self.search.is_vacuous(goal, support)
        ):
            return self._unless_hollow(suspect, support, resolved)
        outcome = self._accusation(suspect, resolved, fresh)
        if not support and ledger.is_solved_anew(suspect) and not _is_plain_slip(outcome):
            ledger.begin_case(chain.statement.run)
            if support := self.search.in_force(goal):
                return ledger.proved(support, resolved)
            outcome = outcome and self._accusation(suspect, resolved, self._fresh(goal))
        return outcome or (
            ledger.proved(replace(support, case=()), resolved, revives=False)
            if support
            else self._unproved(suspect, resolved, fresh)
        )

    def _may_vanish(self, suspect: Suspect, support: Support) -> bool:
        """Whether the link is so short that it may well say that something is zero."""
        is_remark = not suspect.chain.statement.is_display
        is_plain = is_remark or plausible.is_plain_condition(suspect.goal, self.families)
        return len(symbols(suspect.goal)) < (3 if is_plain and not support.case else 2)

    def _recalled(self, goal: Equation) -> Support | None:
        if support := self.search.recalled(goal):
            return support
        is_own_case = plausible.is_special_case(goal, self.families) or (
            plausible.is_sequence_condition(goal, self.families) and self.context.conditions()
        )
        return None if is_own_case else self.search.in_earlier_case(goal)

    def _fresh(self, goal: Equation) -> set[Symbol]:
        """The symbols that nothing constrains: no fact, and no other member of their family."""
        key = self.families.key
        own = Counter(map(key, symbols(goal)))
        one_sided = set(symbols(goal.first)) ^ set(symbols(goal.second))
        return {
            s for s in one_sided if own[key(s)] == 1 and not self.context.is_constrained(key(s))
        }

    def _states_condition(self, suspect: Suspect) -> bool:
        if suspect.is_derived or not plausible.is_phase_condition(suspect.goal, self.families):
            return False
        links = suspect.chain.links() if suspect.follows_proof else ()
        shapes = plausible.is_plain_condition, plausible.is_phase_condition
        return all(any(has(link, self.families) for has in shapes) for link in links)

    def _condition(self, suspect: Suspect) -> Outcome:
        """A fourth condition begins a new case, unless it comes in one breath with the three."""
        run, named = suspect.chain.statement.run, symbols(suspect.goal)
        conditions = [fact for fact in self.context.live if fact.kind == "phase condition"]
        is_fourth = len(conditions) >= 3 and not (
            len(named) == 3 and all(map(plausible.is_signal, named))
        )
        is_one_breath = all(fact.run == run for fact in conditions)
        following = self.chains[self._place + 1 : self._place + 2]
        later = [link for c in following if c.statement.run == run for link in c.links()[:1]]
        is_last = suspect.following is None and not any(
            plausible.is_phase_condition(link, self.families) for link in later
        )
        slip = (
            fourth_condition(self.accuser, suspect, conditions)
            if is_fourth and is_one_breath and is_last
            else None
        )
        return slip or self.ledger.condition(
            suspect, is_fourth, keeps_echoes=not (conditions and is_one_breath), is_last=is_last
        )

    def _accusation(
        self, suspect: Suspect, resolved: Resolved, fresh: set[Symbol]
    ) -> Outcome | None:
        statement, goal = suspect.chain.statement, suspect.goal
        name = plausible.subject(goal)
        before = self.ledger.worked.get(name) if name and not suspect.is_inner else None
        suspect.reworks = bool(
            before
            and before.run >= statement.run - 1
            and set(symbols(before.equation)) == set(symbols(goal))
        )
        beside = self._beside(suspect)
        suspect.beside = tuple(fact.equation.first for fact in beside)
        if self._last_proof[0] == (statement.run, self._place - 1):
            suspect.drawn_on = frozenset(fact.offset for fact in self._last_proof[1])
        outcome = broken_law(self.accuser, suspect, beside)
        outcome = outcome or self._slip(suspect, resolved, fresh)
        if outcome is None or outcome.verdict != "wrong":
            return outcome
        is_remote = outcome.uses and all(f.section < statement.section for f in outcome.uses)
        if is_remote and completes_pattern(goal, [f.equation for f in beside], self.families):
            return None  # three laws that agree with each other begin a new subject
        if suspect.is_denied:
            return Outcome("undecided", "it is false here, and the words beside it seem to say so")
        if slip := next(
            (slip for slip in self.ledger.slips[-3:] if self._repeats(goal, slip)), None
        ):
            return Outcome("undecided", "it carries on an earlier slip", (slip,))
        if premise := doubtful_premise(self.accuser, suspect, outcome, beside):
            reason = "it and the line beside it disagree with one earlier line, which may be wrong"
            return Outcome("undecided", reason, (premise,))
        self.context.revive(fact for fact in outcome.uses if fact in self.context.stale)
        return outcome

    def _slip(self, suspect: Suspect, resolved: Resolved, fresh: set[Symbol]) -> Outcome | None:
        statement = suspect.chain.statement
        if plausible.subject(suspect.goal) in fresh:
            return None if suspect.is_inner else self.accuser.misdefined(suspect)
        if resolved.guessed or self._rebinds(suspect):
            slip = self.accuser.against(suspect, (), only_labels=True)
            return slip or (wrong_entry(self.accuser, suspect) if resolved.guessed else None)
        is_ambiguous = any(m.is_ambiguous for m in statement.members[suspect.k : suspect.k + 2])
        return None if statement.is_listed or is_ambiguous else self._evidence(suspect, fresh)

    def _beside(self, suspect: Suspect) -> list[Fact]:
        """The links in the same place of the statements round this one, with no prose between."""
        own, k = suspect.chain, suspect.k
        near = self.chains[max(0, self._place - 2) : self._place + 3]
        return [
            fact_of(chain, k, Equation(*sides))
            for chain in near
            if chain is not own
            and chain.statement.run == own.statement.run
            and (sides := chain.sides(k))
        ]

    def _evidence(self, suspect: Suspect, fresh: set[Symbol]) -> Outcome | None:
        goal = suspect.goal
        has_data = any(is_numeric(fact.equation) for fact in self.context.live)
        if is_numeric(goal) or (plausible.is_value(goal) and has_data):
            if not fresh and (outcome := wrong_number(self.accuser, suspect)):
                return outcome
            if plausible.is_value(goal) or not symbols(goal):
                return None
        if suspect.chain.statement.signs[suspect.k].text == "≈":
            return None
        return self.accuser.accuse(suspect, fresh)

    def _repeats(self, goal: Equation, slip: Fact) -> bool:
        left, right = (set(symbols(side)) for side in slip.equation.children)
        is_informative = left != right  # a false identity implies anything
        return (
            is_informative
            and set() < set(symbols(goal)) <= left | right
            and bool(self.search.under(goal, [slip]))
        )

    def _rebinds(self, suspect: Suspect) -> bool:
        """Whether a name is given a new matrix, of symbols or of another convention."""
        found = bound_name(suspect.sides[0])
        if not found or found[1] or suspect.is_inner or suspect.is_derived:
            return False
        is_written_out = any(isinstance(part, Matrix) for part in walk(suspect.sides[1]))
        is_known = found[0] in self.names.bound or found[0] in self.names.constants
        return is_known and not (symbols(suspect.goal.first) and is_written_out)

    def _unproved(self, suspect: Suspect, resolved: Resolved, fresh: set[Symbol]) -> Outcome:
        """With no proof and no evidence of a slip, a link is assumed if it can be."""
        ledger, goal, (left, right) = self.ledger, suspect.goal, suspect.sides
        if left in self.names.bound and left in symbols(right):
            return Outcome("undecided", _TWO_THINGS)
        if named := ledger.named(suspect.chain, suspect.k, suspect.sides, suspect.follows_proof):
            names_entries = isinstance(goal.second, Matrix) and not isinstance(
                ungrouped(goal.first), Matrix
            )
            if fresh and names_entries and not resolved.guessed:
                ledger.assumed(suspect)
            return named
        if not symbols(goal):
            return Outcome("undecided", "it can be read in more than one way")
        if resolved.guessed and set(filter(is_name, symbols(left))) & set(symbols(right)):
            return Outcome("undecided", _TWO_THINGS)
        if resolved.guessed and not fresh and (suspect.is_inner or not bound_name(left)):
            return Outcome("undecided", "it names a matrix or a vector that is not defined")
        is_approximate = suspect.chain.statement.signs[suspect.k].text == "≈"
        if is_approximate and plausible.subject(goal) not in fresh and not plausible.is_value(goal):
            return Outcome("assumed", "an approximation")
        if (
            not fresh
            and not plausible.is_plausible(goal, self.families)
            and self._is_doubtful(suspect)
        ):
            return Outcome("undecided", _NO_WAY)
        members = [
            s
            for s in symbols(goal)
            if (s.index or s.upper) and self.families.key(s) in self.families.ties
        ]
        relates_one_set = len(members) > 1 and len({self.families.key(s) for s in members}) == 1
        return ledger.assumed(
            suspect,
            is_shaky=relates_one_set
            and not fresh
            and not plausible.is_plausible(goal, self.families),
        )

    def _is_doubtful(self, suspect: Suspect) -> bool:
        """Whether it can hardly be a definition or a law that the author is free to state."""
        context, goal = self.context, suspect.goal
        if (
            suspect.follows_proof
            and len(symbols(goal.second)) > 1
            and set(symbols(goal.second)) >= set(symbols(goal.first))
        ):
            return True
        if len(context.keys(goal)) == 1 and len(symbols(goal)) > 3:
            return True
        is_stated = not (suspect.is_inner or suspect.is_derived) and plausible.subject(goal)
        return (
            not is_stated and context.clash(goal, context.bearing(goal, context.live)) is not None
        )
