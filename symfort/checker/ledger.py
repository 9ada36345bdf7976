"""What the lines so far have established: assumptions, cases, names, results and slips."""

from dataclasses import replace

from symfort.checker import plausible
from symfort.checker.accusation import Accuser
from symfort.checker.chain import Chain, Suspect, fact_of
from symfort.checker.context import Fact, Kind
from symfort.checker.former.prover import with_limits
from symfort.checker.former.shapes import is_literal
from symfort.checker.names import Names, Resolved, bound_name, entry_by_entry, has_matrix, is_name
from symfort.checker.numbers import is_numeric
from symfort.checker.outcomes import Outcome
from symfort.checker.search import Support
from symfort.checker.special_slips import wrong_matrix
from symfort.formula import build
from symfort.formula.tree import (
    INFINITY,
    ZERO,
    Equation,
    Matrix,
    Node,
    Number,
    Symbol,
    contains,
    symbols,
    ungrouped,
    walk,
)

_RECENT = 3


class Ledger:
    def __init__(self, accuser: Accuser, names: Names) -> None:
        self.accuser = accuser
        self.search = accuser.search
        self.context = accuser.context
        self.families = accuser.context.families
        self.names = names
        self.definitions: dict[Symbol, Fact] = {}
        self.slips: list[Fact] = []
        self.recent: list[Fact] = []
        self.worked: dict[Symbol, Fact] = {}  # the last proved expression for each symbol
        self._solved: dict[Symbol, int] = {}  # the run in which a signal got its value
        self._echoes: list[Fact] = []  # conditions that the case before had too

    def end_section(self) -> None:
        self.slips, self.recent, self.worked, self._solved = [], [], {}, {}
        self.context.end_section()

    def end_part(self) -> None:
        """A bold lead may begin another case. The laws and the data stay."""
        self.context.end_case()
        values = (fact for fact in self.context.live if plausible.is_value(fact.equation))
        self.context.retire(
            [
                f
                for f in values
                if plausible.is_signal(symbols(f.equation)[0])
                and not plausible.is_datum(f.equation)
            ]
        )

    def is_solved_anew(self, suspect: Suspect) -> bool:
        """Whether, after some words, it works out what has been worked out before."""
        chain, run = suspect.chain, suspect.chain.statement.run
        is_solved = plausible.is_solved_for_member(suspect.goal, self.families)
        if suspect.is_derived or (suspect.follows_proof and not is_solved):
            return False
        names = (plausible.subject(Equation(node, node)) for node in chain.nodes if node)
        is_again = any(self._solved.get(name, run) < run for name in names if name)
        is_solving = any(plausible.fixes_signal(link, self.families) for link in chain.links()) or (
            chain.nodes[-1] is not None and not symbols(chain.nodes[-1]) and chain.nodes[-1] != ZERO
        )
        return (is_again and is_solving) or (is_solved and self._has_other_solution(suspect))

    def begin_case(self, run: int) -> None:
        """Drop what the runs before this one have said of the voltages and currents."""
        context = self.context
        own = [fact for fact in context.live if fact.run == run]
        context.end_case()
        context.retire(
            [
                f
                for f in context.live
                if f.run < run and plausible.fixes_signal(f.equation, self.families)
            ]
        )
        context.revive(own)
        self._solved = {name: at for name, at in self._solved.items() if at == run}
        self.search.printed = {
            name: fact
            for name, fact in self.search.printed.items()
            if fact.run == run or not plausible.is_signal(name)
        }

    def proved(self, support: Support, resolved: Resolved, revives: bool = True) -> Outcome:
        stale = (
            fact
            for fact in support.facts
            if revives
            and (fact in self.context.stale or any(fact in s.facts for s in self.context.sections))
        )
        if any(fact.kind == "phase condition" for fact in support.case):
            self.context.retire(self.context.borrowed())
        self.context.revive([*support.case, *stale])
        named = (self.definitions[name] for name in resolved.used if name in self.definitions)
        return Outcome(
            "proved",
            uses=(*support.facts, *named),
            rounded=support.rounded,
            is_tied=support.is_tied,
        )

    def assumed(self, suspect: Suspect, kind: Kind = "standing", is_shaky: bool = False) -> Outcome:
        """A shaky assumption may itself be a slip, so no later line is accused by it."""
        goal = suspect.goal
        if kind == "standing" and (
            plausible.restricts_one_set(goal, self.families)
            or plausible.is_solution(goal, self.families)
            or (self.context.conditions() and self._belongs_to_case(goal))
        ):
            kind = "sequence condition"
        elif kind == "standing" and plausible.is_special_case(goal, self.families):
            kind = "special"
        is_guessed = is_shaky or bool(suspect.chain.resolved(*suspect.sides).guessed)
        if plausible.is_solution(goal, self.families) and self._has_other_solution(suspect):
            self.context.end_case()
        for equation in entry_by_entry(goal):
            fact = fact_of(suspect.chain, suspect.k, equation, kind)
            self.context.assume(replace(fact, is_guessed=is_guessed))
        return Outcome("assumed")

    def _belongs_to_case(self, goal: Equation) -> bool:
        named = symbols(goal)
        is_ratio = len(named) == 2 and all(
            plausible.is_signal(s) and s in self.families.roles for s in named
        )
        return is_ratio or plausible.fixes_signal(goal, self.families)

    def _has_other_solution(self, suspect: Suspect) -> bool:
        """A second solution for one set, after some prose, belongs to another case."""
        context, run = self.context, suspect.chain.statement.run
        sets = context.keys(suspect.goal) & self.families.ties.keys()
        earlier = (fact.equation for fact in context.conditions() if fact.run < run)
        return any(
            plausible.fixes_signal(old, self.families) and sets & context.keys(old)
            for old in earlier
        )

    def echo(self, chain: Chain, k: int, goal: Equation) -> None:
        """A condition that follows from the case in force may be the first of the next case."""
        if plausible.is_phase_condition(goal, self.families):
            fresh = (echo for echo in self._echoes if echo.run >= chain.statement.run - 1)
            self._echoes = [*fresh, fact_of(chain, k, goal, "phase condition")]

    def condition(
        self, suspect: Suspect, begins_case: bool, keeps_echoes: bool, is_last: bool
    ) -> Outcome:
        context, run = self.context, suspect.chain.statement.run
        earlier = context.conditions()
        if begins_case or (
            earlier and all(f.kind != "phase condition" and f.run < run for f in earlier)
        ):
            context.end_case()
        outcome = self.assumed(suspect, "phase condition")
        if earlier and not set(earlier) & set(context.live):
            echoes = [echo for echo in self._echoes if keeps_echoes and echo.run >= run - 1]
            paths = self._same_paths(suspect, earlier) if is_last else []
            for fact in {fact.equation: fact for fact in (*paths, *echoes)}.values():
                context.assume(fact)
        self._echoes = []
        return outcome

    def _same_paths(self, suspect: Suspect, earlier: list[Fact]) -> list[Fact]:
        """Where a bolted fault comes again through an impedance, the currents keep their paths."""
        stated = {symbol for link in suspect.chain.links() for symbol in symbols(link)}
        conditions = [fact for fact in earlier if fact.kind == "phase condition"]
        before = {symbol for fact in conditions for symbol in symbols(fact.equation)}
        voltages = {symbol for symbol in before if symbol.name in "VU"}
        is_same_fault = voltages == {symbol for symbol in stated if symbol.name in "VU"}
        if not is_same_fault or all(map(plausible.is_signal, stated)):
            return []
        is_one_path = sum(symbol.name == "I" for symbol in stated) == 1
        faulted = set() if is_one_path else {symbol.index for symbol in voltages}
        return [
            replace(fact, run=suspect.chain.statement.run)
            for fact in conditions
            if all(s.name == "I" and s.index not in faulted for s in symbols(fact.equation))
            and fact.section == self.context.section
        ]

    def infinite(self, chain: Chain, k: int, link: Equation) -> Outcome:
        """Z = ∞ assumes that 1/Z is 0, so each live fact with Z gives way to its limit."""
        context = self.context
        if link.second != INFINITY:
            return Outcome("undecided", "it calculates with infinity")
        for fact in [fact for fact in context.live if link.first in symbols(fact.equation)]:
            context.retire([fact])
            limit = with_limits([fact.equation, link])[0]
            if any(map(plausible.is_signal, symbols(limit))):
                context.assume(fact_of(chain, k, limit, "sequence condition"))
        return Outcome("assumed")

    def named(
        self, chain: Chain, k: int, sides: tuple[Node, Node], follows_proof: bool
    ) -> Outcome | None:
        """Bind a name to a matrix, if that is what the link does."""
        for side in (0, 1):
            found, value = bound_name(sides[side]), sides[1 - side]
            if not found or (side and follows_proof and found[0] in self.names.bound):
                continue
            name, is_inverted = found
            if self.names.is_set(name) and not isinstance(ungrouped(value), Matrix):
                continue  # a law between sets is an assumption on their phases
            if is_name(name) or has_matrix(self.names.resolve(value).node):
                suspect = Suspect(chain, k, sides, Equation(*sides), follows_proof)
                slip = None if side else wrong_matrix(suspect)
                value = slip.node if slip and slip.node else value
                self.names.bind(name, build.power(value, -1) if is_inverted else value)
                self.definitions[name] = fact_of(chain, k, Equation(*sides))
                return slip or Outcome("assumed")
        return None

    def record(self, chain: Chain, outcomes: list[Outcome]) -> None:
        """Take in the outcome of the chain's latest link."""
        k, outcome = len(outcomes) - 1, outcomes[-1]
        if outcome.verdict == "wrong":
            self._carry_on(chain, k, outcomes)
        if outcome.verdict in ("proved", "assumed") or outcome.node:
            self._remember(chain, k, outcome)
        if k + 2 == len(chain.nodes):
            self._note_number(chain, k, outcome)
            self._note_solution(chain)

    def _carry_on(self, chain: Chain, k: int, outcomes: list[Outcome]) -> None:
        """Go on with the repaired member, or past the faulty one."""
        sides, following, outcome = chain.sides(k), chain.sides(k + 1), outcomes[-1]
        assert sides
        self.slips.append(fact_of(chain, k, chain.link(*sides)))
        if outcome.node:
            chain.nodes[k + outcome.blamed] = outcome.node
            earlier = chain.sides(k - 1) if k and not outcome.blamed else None
            if earlier and outcomes[-2].verdict == "assumed":
                offset = chain.statement.signs[k - 1].start
                self.context.live = [fact for fact in self.context.live if fact.offset != offset]
                self.context.assume(fact_of(chain, k - 1, chain.link(*earlier)))
        elif (
            following
            and outcome.blamed
            and not self.accuser.proves(chain.link(*following), self.context.live)
        ):
            chain.nodes[k + 1] = sides[0]

    def _remember(self, chain: Chain, k: int, outcome: Outcome) -> None:
        """Keep a sound link for the next few lines, and as a lemma if it needed no case."""
        sides, first = chain.sides(k), chain.nodes[0]
        if sides is None or outcome.rounded:
            return
        is_assumed, is_proved = outcome.verdict == "assumed", outcome.verdict == "proved"
        resolved = chain.resolved(
            first if isinstance(first, Symbol) and not is_assumed else sides[0], sides[1]
        )
        link = Equation(*resolved.node.children)
        if resolved.unknown or has_matrix(link) or not symbols(link) or contains(link, INFINITY):
            return
        fact = replace(fact_of(chain, k, link), is_assumed=is_assumed)
        says_more = bool(outcome.uses) or outcome.is_tied  # than the transform does
        if says_more or is_assumed:
            self.accuser.stated[link] = fact
            self.recent = [*self.recent[-_RECENT:], fact]
        is_general = all(used.kind == "standing" for used in outcome.uses)
        if (
            is_proved
            and says_more
            and is_general
            and k + 2 == len(chain.nodes)
            and not plausible.is_plausible(link, self.families)
        ):
            self.context.lemmas.append(fact)
        if is_proved and isinstance(first, Symbol):
            self.worked[first] = fact

    def _note_solution(self, chain: Chain) -> None:
        last = chain.nodes[-1]
        if last is not None and last != ZERO and not any(map(plausible.is_signal, symbols(last))):
            for node in filter(None, chain.nodes[:-1]):
                name = plausible.subject(Equation(node, node))
                if name and plausible.is_signal(name) and name in self.families.roles:
                    self._solved[name] = chain.statement.run

    def _note_number(self, chain: Chain, k: int, outcome: Outcome) -> None:
        """Later lines may go on from a result as it was printed."""
        neutral = chain.statement.members[-1].node
        if neutral is None or not is_literal(last := chain.meant(neutral)):
            return
        if outcome.verdict != "assumed" and is_numeric(last):
            numbers = (part for part in walk(last) if isinstance(part, Number))
            self.search.results |= {
                n.digits for n in numbers if n.decimals or (n.value > 12 and n.value % 5)
            }
        for node in chain.nodes[:-1]:
            if isinstance(node, Symbol):
                self.search.printed.pop(node, None)
                self.search.printed[node] = fact_of(chain, k, Equation(node, last))
