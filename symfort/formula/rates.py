"""A symbol for the derivative of each unknown function, so that algebra can rearrange them.

Nothing then ties a function to its derivative. So what is proved of the symbols is true of the
derivatives, but values for the symbols are no counterexample.
"""

from dataclasses import replace

from symfort.formula.calculus import Dependences, slope_by_rates
from symfort.formula.plain import plain
from symfort.formula.tree import Derivative, Equation, Integral, Node, Symbol, rewrite, walk


def with_rates_named(
    link: Equation, dependent: Dependences, sign: str
) -> tuple[Equation, dict[Node, Node]]:
    """The link, and what each new symbol stands for. An integral is named as a whole.

    `sign` tells a partial derivative from a total one.
    """
    names: dict[Node, Node] = {}

    def rate(symbol: Symbol, variable: Symbol) -> Node:
        named = replace(symbol, argument=f"{symbol.argument}/{sign}{plain(variable)}", span=None)
        names[named] = Derivative(names.get(symbol, symbol), variable)
        return named

    def change(part: Node) -> Node:
        if isinstance(part, Derivative):
            return slope_by_rates(part, rate, dependent) or part
        if isinstance(part, Integral):
            named = Symbol("∫", argument=repr(part))
            names[named] = part
            return named
        return part

    if not any(isinstance(part, Derivative | Integral) for part in walk(link)):
        return link, names
    return Equation(*rewrite(link, change).children), names
