"""The relations of the subject as trees. The derivations and the public functions both use them."""

from collections.abc import Sequence

from symfort.formula import build
from symfort.formula.build import add, conjugate, divide, juxtapose, multiply, number, subtract
from symfort.formula.notation import Notation, matrix_order
from symfort.formula.tree import Node
from symfort.proof.transform import fortescue_matrix, scale, weight
from symfort.support.errors import InputError


def synthesis_matrix(notation: Notation) -> Node:
    """S, which takes sequences to phases."""
    return multiply(scale(notation.scaling, False), fortescue_matrix(notation))


def analysis_matrix(notation: Notation) -> Node:
    """S⁻¹, which takes phases to sequences."""
    rows = [[weight(-k, role) for k in range(3)] for role in matrix_order(notation)]
    return multiply(scale(notation.scaling, True), build.matrix(rows))


def sequence_matrix(phase_matrix: Node, notation: Notation) -> Node:
    """S⁻¹ Z S. The two scale factors always make 1/3."""
    inverse = build.factors(analysis_matrix(notation))[-1]
    return juxtapose(scale("1/3", True), inverse, phase_matrix, fortescue_matrix(notation))


def phase_matrix(sequence_matrix: Node, notation: Notation) -> Node:
    inverse = build.factors(analysis_matrix(notation))[-1]
    return juxtapose(scale("1/3", True), fortescue_matrix(notation), sequence_matrix, inverse)


def line_voltages(phases: Sequence[Node]) -> list[Node]:
    """V_12, V_23 and V_31."""
    return [subtract(phases[k], phases[(k + 1) % 3]) for k in range(3)]


def line_currents(delta: Sequence[Node]) -> list[Node]:
    """I_1, I_2 and I_3, from I_12, I_23 and I_31."""
    return [subtract(delta[k], delta[k - 1]) for k in range(3)]


def phase_voltages(lines: Sequence[Node], zero: Node) -> list[Node]:
    return [
        build.add_nonzero(divide(subtract(lines[k], lines[k - 1]), number(3)), zero)
        for k in range(3)
    ]


def delta_currents(lines: Sequence[Node], circulating: Node) -> list[Node]:
    return [
        build.add_nonzero(divide(subtract(lines[k], lines[(k + 1) % 3]), number(3)), circulating)
        for k in range(3)
    ]


def star_to_delta(star: Sequence[Node]) -> list[Node]:
    products = add(*(multiply(star[k], star[(k + 1) % 3]) for k in range(3)))
    return [divide(products, star[k - 1]) for k in range(3)]


def delta_to_star(delta: Sequence[Node]) -> list[Node]:
    return [divide(multiply(delta[k], delta[k - 1]), add(*delta)) for k in range(3)]


def star_point_voltage(
    voltages: Sequence[Node], admittances: Sequence[Node], neutral: Node
) -> Node:
    """Millman's theorem. `neutral` is the admittance between the star points."""
    driven = add(*(multiply(y, v) for y, v in zip(admittances, voltages, strict=True)))
    return divide(driven, build.add_nonzero(*admittances, neutral))


def complex_power(voltages: Sequence[Node], currents: Sequence[Node]) -> Node:
    return add(*(multiply(v, conjugate(i)) for v, i in zip(voltages, currents, strict=True)))


def fluctuating_power(voltages: Sequence[Node], currents: Sequence[Node]) -> Node:
    return add(*(multiply(v, i) for v, i in zip(voltages, currents, strict=True)))


def unbalance(component: Node, positive: Node) -> Node:
    return divide(build.call("abs", component), build.call("abs", positive))


def triangle_from_sides(sides: Sequence[float]) -> list[complex]:
    """Line voltages with these moduli, in positive order, the first at angle zero."""
    first, second, third = sides
    if min(sides) <= 0 or 2 * max(sides) > sum(sides) * (1 + 1e-12):
        shown = ", ".join(f"{side:g}" for side in sides)
        raise InputError(
            f"magnitudes: line voltages close a triangle, but no triangle has the sides {shown}"
        )
    along = (third**2 - first**2 - second**2) / (2 * first)
    following = complex(along, -(max(0.0, second**2 - along**2) ** 0.5))
    return [complex(first), following, -first - following]
