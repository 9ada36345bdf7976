"""`symfort transform`."""

from argparse import ArgumentParser
from dataclasses import replace
from functools import partial
from typing import TYPE_CHECKING, Any

from symfort.cli.documents import Wishes
from symfort.cli.options import Flags, add_formats, notation_for
from symfort.cli.output import show_json
from symfort.formula.notation import Notation
from symfort.formula.tree import Node
from symfort.support.errors import InputError

if TYPE_CHECKING:
    from symfort.solutions.reframed import Conversion

FRAMES = ("sequences", "phases", "clarke", "park", "space-vector")


def add_arguments(parser: ArgumentParser) -> None:
    parser.add_argument(
        "values", nargs="+", metavar="VALUE", help="three, as in 230@0, 0.4+j2.1 or Z_1"
    )
    parser.add_argument("--to", choices=FRAMES, help="the frame to go to; by default sequences")
    parser.add_argument(
        "--from",
        dest="source",
        choices=FRAMES,
        help="the frame of the values; by default phases, or sequences with --to phases",
    )
    parser.add_argument(
        "--magnitudes",
        action="store_true",
        help="the values are line-voltage readings, with no angles",
    )
    parser.add_argument("--letter", choices=("V", "U", "E", "I", "J"), help="what to call the set")
    parser.add_argument(
        "--count", type=int, default=3, metavar="N", help="the number of phases, from 2 to 12"
    )
    parser.add_argument(
        "--power-invariant", action="store_true", help="keep the power, and not the amplitude"
    )
    parser.add_argument(
        "--angle", help="of Park's frame, and the instant at which phasors are taken: 30 or θ"
    )
    parser.add_argument("--align", choices=("d", "q"), help="Park's axis at that angle")
    parser.add_argument("--q-lags", action="store_true", help="Park's q axis is behind d")
    add_formats(parser)


def run(
    flags: Flags,
    values: list[str],
    to: str | None,
    source: str | None,
    magnitudes: bool,
    letter: str | None,
    count: int,
    power_invariant: bool,
    angle: str | None,
    align: str | None,
    q_lags: bool,
    **options: Any,
) -> None:
    from symfort.exact.typed import printable_value
    from symfort.solutions.reframed import conversion_data, conversion_work
    from symfort.solutions.transformed import closed_triangle, set_data, set_work

    wishes, notation = Wishes(**options), notation_for(flags)
    notation = replace(notation, scaling="1/sqrt3") if power_invariant else notation
    to = to or ("sequences" if source in (None, "phases") else "phases")
    source = source or ("sequences" if to == "phases" else "phases")
    _require_sense(values, source, to, count, magnitudes)
    if (align or q_lags) and "park" not in (source, to):
        raise InputError("--align and --q-lags go only with Park's frame")
    if angle is not None and {source, to}.isdisjoint(("park", "space-vector")):
        raise InputError("--angle goes only with Park's frame or the space vector")
    nodes = [printable_value(f"value {k}", text, notation) for k, text in enumerate(values, 1)]
    nodes = closed_triangle(nodes) if magnitudes else nodes
    if count == 3 and {source, to} == {"phases", "sequences"}:
        data = partial(set_data, nodes, to == "sequences", notation)
        work = partial(set_work, nodes, to == "sequences", notation, letter=letter)
    else:
        conversion = _conversion(nodes, source, to, notation, angle, align or "d", q_lags)
        data = partial(conversion_data, conversion, notation)
        work = partial(conversion_work, conversion, notation, letter=letter)
    if wishes.wants_data:
        show_json(data(), wishes.output)
    else:
        wishes.write(work, wishes.usual_part)


def _require_sense(values: list[str], source: str, to: str, count: int, magnitudes: bool) -> None:
    from symfort.proof.reference_frames import MOST_PHASES

    if not 2 <= count <= MOST_PHASES:
        raise InputError(f"--count: a set has 2 to {MOST_PHASES} phases, but got {count}")
    if len(values) != count:
        hint = f"; for {len(values)} phases add --count {len(values)}"
        raise InputError(
            f"give {'three' if count == 3 else count} values, but got {len(values)}: "
            f"{' '.join(values)}{hint * (2 <= len(values) <= MOST_PHASES)}"
        )
    if source == to:
        raise InputError(f"--from and --to must differ, but both are {to}")
    if count != 3 and {source, to} != {"phases", "sequences"}:
        raise InputError(f"--count: only phases and sequences go with {count} phases")
    if magnitudes and (source, to, count) != ("phases", "sequences", 3):
        raise InputError("--magnitudes reads line voltages, so it goes only to the sequences")


def _conversion(
    values: list[Node],
    source: str,
    to: str,
    notation: Notation,
    angle: str | None,
    align: str,
    q_lags: bool,
) -> "Conversion":
    from symfort.formula.notation import matrix_order
    from symfort.formula.tree import ZERO
    from symfort.proof import reference_frames as frames
    from symfort.solutions.reframed import Conversion, are_phasors, typed_angle

    scaling, timed = "amplitude" if notation.scaling == "1/3" else "power", ("park", "space-vector")
    if source in timed and to == "sequences":
        raise InputError(f"--from {source} holds instantaneous values, which have no sequences")
    is_taken = (
        to in timed and source not in timed and (source == "sequences" or are_phasors(values))
    )
    if angle is None and "park" in (source, to) and not is_taken:
        raise InputError("Park's frame needs its angle, as in --angle 30")
    turn = ZERO if angle is None else typed_angle(angle, notation)
    if source == "sequences" and len(values) == 3:
        values = [values[matrix_order(notation).index(role)] for role in range(3)]
    known = {
        "phases": None,
        "sequences": frames.fortescue(len(values), scaling),
        "clarke": frames.clarke(scaling),
        "park": frames.park(turn, scaling, align, q_lags),
        "space-vector": frames.space_vector(scaling),
    }
    return Conversion(values, known[source], known[to], turn if is_taken else None)
