"""The working for one set of numbers: to its components or back, with the phasor diagram."""

from collections.abc import Sequence

from symfort.circuits.relations import unbalance
from symfort.derivation.line import Line
from symfort.exact.balls import approximate
from symfort.exact.textbook import decimal_polar
from symfort.figures.phasors import stars
from symfort.formula.build import alpha_power, substitute
from symfort.formula.notation import matrix_order
from symfort.formula.tree import ALPHA, ZERO, Node, Product, Symbol, symbols, walk
from symfort.solutions.blackboard import Blackboard, left, right
from symfort.support.messages import say


def finished(line: Line, unit: str = "") -> Line:
    """Rounded if it is a number, and simplified if not."""
    return line.simplify() if symbols(right(line)) else line.evaluate(unit)


def work_set(
    d: Blackboard, letter: str, values: Sequence[Node], to_sequences: bool = True, unit: str = ""
) -> None:
    """`values` are phases, or else sequences in the order of the notation."""
    given, wanted = (f"{letter}_#1", f"{letter}_#s")[:: 1 if to_sequences else -1]
    data = [d.name(name, value) for name, value in zip(d.each(given), values, strict=True)]
    why: str = (
        say("Turn each phase by its power of $α$, and add.")
        if to_sequences
        else say("Turn each component by its power of $α$, and add.")
    )
    found = []
    for name in d.each(wanted):
        line = _turned(d.transform(name, why).substitute(*data))
        found.append(finished(line, unit).skip())
        why = ""
    d.conclude(*found)
    if any(map(symbols, values)):
        return
    phases, sequences = (data, found) if to_sequences else (found, data)
    zero, positive, negative = (
        sequences[matrix_order(d.notation).index(role)] for role in range(3)
    )
    if right(positive) != ZERO and approximate(right(positive)):
        why = say("""The negative and the zero sequence, each over the positive, tell how
            unbalanced the set is.""")
        for index, part in (("s", negative), ("i", zero)):
            with d.likewise():
                meaning = d.define(Symbol("ρ", index), unbalance(left(part), left(positive)))
            factor = d.consider(left(meaning), why).rewrite(right(meaning))
            factor.substitute(*sequences).skip().evaluate(polar=False).result(boxed=False)
            why = ""
    panels = [
        (title, [(left(line), approximate(right(line))) for line in lines])
        for title, lines in ((say("phases"), phases), (say("components"), sequences))
    ]
    caption = say("The set and its components, to one scale.")
    d.figure(stars(d.notation, panels, common_scale=True), caption)


def _turned(line: Line) -> Line:
    """With the angle of each power of α added to that of its phasor."""
    if symbols(right(line)):
        return line
    products = (part for part in walk(right(line)) if isinstance(part, Product))
    table = {
        part: decimal_polar(approximate(part))
        for part in products
        if part.parts[0] in (ALPHA, alpha_power(2))
    }
    return line._next(substitute(right(line), table), "", rounded=True)
