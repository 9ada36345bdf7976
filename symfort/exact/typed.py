"""Reads one value that a user typed, and names it in any complaint."""

from symfort.exact.algebra import Algebra
from symfort.exact.balls import approximate
from symfort.formula.notation import Notation
from symfort.formula.tree import INFINITY, Node, contains, symbols
from symfort.formula.typed_values import read_value
from symfort.support.errors import (
    DivisionByZeroError,
    InputError,
    LimitError,
    ReadError,
    UndecidableError,
)


def typed_value(name: str, text: str, notation: Notation | None) -> Node:
    try:
        node = read_value(text, notation)
        Algebra().value(node)
    except ReadError as error:
        raise InputError(f"{name}: cannot read {text!r}: {error}") from None
    except DivisionByZeroError:
        raise InputError(f"{name}: {text!r} divides by zero") from None
    except UndecidableError:
        pass  # such as infinity, which some callers take as a limit
    return node


def printable_value(name: str, text: str, notation: Notation) -> Node:
    """A typed value that can also be shown in decimals."""
    node = typed_value(name, text, notation)
    if not symbols(node) and not contains(node, INFINITY):
        try:
            approximate(node)
        except LimitError as error:
            raise InputError(f"{name}: {error}") from None
    return node
