"""What a formula divides by, and whether that can be zero unseen by exact algebra."""

from collections.abc import Iterable, Sequence

from symfort.exact.bridge import Bridge
from symfort.exact.witness import can_divide_by
from symfort.formula import build
from symfort.formula.tree import (
    ALPHA,
    EULER,
    PI,
    Call,
    Equation,
    Fraction,
    Group,
    J,
    Matrix,
    Negative,
    Node,
    Number,
    Parallel,
    Power,
    Product,
    Quantity,
    Sum,
    Symbol,
    ungrouped,
    walk,
)
from symfort.support.errors import UndecidableError

_ARITHMETIC = Number | Sum | Product | Fraction | Negative | Group | Quantity | Matrix | Equation
_ROOT_DIGITS = 15  # exact algebra knows every relation between the roots of such numbers


def divisors(nodes: Iterable[Node]) -> list[Node]:
    """Each denominator and each inverted matrix, as it is written."""
    found: list[Node] = []
    for part in (part for node in nodes for part in walk(node)):
        match part:
            case Fraction(second=below):
                found.append(below)
            case Power(first=base, second=exponent) if base != EULER:
                found += [base] if isinstance(ungrouped(exponent), Negative) else []
            case Call(function="tan" | "cot", body=angle):
                found.append(Call(angle, "cos" if part.function == "tan" else "sin"))
            case Parallel(parts=parts):
                heads = [parts[0], *(Parallel(parts[:k]) for k in range(2, len(parts)))]
                found += map(build.add, heads, parts[1:])
    return [divisor for divisor in dict.fromkeys(found) if not isinstance(divisor, Number)]


def is_transparent(bridge: Bridge, node: Node) -> bool:
    """Whether exact algebra knows every relation between the parts, and so sees every zero."""

    def is_known(part: Node) -> bool:
        match part:
            case Symbol():
                return bridge.is_free(part)
            case Power(second=exponent) if build.integer_value(exponent) is not None:
                return True
            case Power(first=base, second=Fraction(first=Number(), second=Number(digits="2"))):
                return is_known(Call(base, "sqrt"))
            case Call(function="sqrt", body=body):
                return isinstance(body, Number) and len(body.digits) <= _ROOT_DIGITS
        return isinstance(part, _ARITHMETIC) or part in (ALPHA, J, PI)

    return all(map(is_known, walk(node)))


def require_defined(bridge: Bridge, nodes: Sequence[Node]) -> None:
    """Declines unless there are values at which nothing in the trees divides by zero."""
    doubtful = [node for node in divisors(nodes) if not is_transparent(bridge, node)]
    values = [bridge.expression(node, exact=True) for node in doubtful]
    if values and not can_divide_by(values):
        culprit = next((value for value in values if not can_divide_by([value])), values[0])
        if culprit.is_Matrix:
            raise UndecidableError(f"{culprit.tolist()} is singular, or cannot be shown not to be")
        raise UndecidableError(
            f"it divides by {culprit}, which is zero or cannot be shown not to be"
        )
