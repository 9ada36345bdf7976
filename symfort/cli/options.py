"""The options that several commands share."""

from argparse import ArgumentParser
from pathlib import Path
from typing import TYPE_CHECKING, Any

if TYPE_CHECKING:
    from symfort.formula.notation import Notation

Flags = dict[str, str]
_NOTATION_FLAGS = {
    "notation": ("--notation", "odi, 012, pm0 or iec"),
    "operator": ("--operator", "the operator's letter: alpha, a or h"),
    "phases": ("--phase-labels", "as in a,b,c"),
    "sequences": ("--sequence-labels", "zero, positive, negative, as in 0,1,2"),
    "order": ("--order", "of the sequences in a matrix, as in 1,2,0"),
    "position": ("--position", "of a sequence's label: subscript or superscript"),
    "phasor": ("--phasor", "none, underline, bar, dot, vec, tilde or bold"),
    "conjugate": ("--conjugate", "star, check or bar"),
    "scaling": ("--scaling", "1/3 or 1/sqrt3"),
    "voltage": ("--voltage", "the letter of phase voltages in documents: V or U"),
    "impedance": ("--impedance", "the mark of impedances and admittances, if not that of phasors"),
    "decimal": ("--decimal", "point or comma, if not that of the language"),
}


def add_notation(parser: ArgumentParser) -> None:
    group = parser.add_argument_group("notation")
    for part, (flag, purpose) in _NOTATION_FLAGS.items():
        group.add_argument(flag, dest=f"notation_{part}", metavar="TEXT", help=purpose)


def notation_flags(arguments: dict[str, Any]) -> Flags:
    """Take the notation's options out of the arguments, and return those that were set."""
    given = {part: arguments.pop(f"notation_{part}") for part in _NOTATION_FLAGS}
    return {part: value for part, value in given.items() if value is not None}


def add_text_or_json(parser: ArgumentParser) -> None:
    parser.add_argument("--format", choices=("text", "json"), default="text")


def add_output(parser: ArgumentParser, formats: str) -> None:
    parser.add_argument("--format", metavar="NAME", help=formats)
    parser.add_argument(
        "-o",
        "--output",
        type=Path,
        metavar="FILE",
        help="write here; the ending chooses the format",
    )


def add_formats(parser: ArgumentParser) -> None:
    add_output(parser, "text, tex, fragment, beamer, md, html, ipynb, pdf or json")
    parser.add_argument(
        "--steps", choices=("all", "usual", "main", "none"), help="how much working to show"
    )
    parser.add_argument(
        "--part", choices=("question", "answer", "solution"), help="which face of an exercise"
    )
    add_language(parser)
    parser.add_argument("--title", metavar="TEXT", help="in place of the usual one")
    parser.add_argument("--author", metavar="TEXT")
    parser.add_argument("--template", type=Path, metavar="FILE", help="your own, for Jinja")


def add_language(parser: ArgumentParser) -> None:
    parser.add_argument("--language", metavar="NAME", help="en, it, es, sr, or your own FILE.po")


def settings_for(flags: Flags, folder: Path = Path()) -> dict[str, Any]:
    from symfort.formula.notation import find_settings, merged_settings

    return merged_settings(find_settings(folder), flags)


def notation_for(flags: Flags, folder: Path = Path()) -> "Notation":
    from symfort.formula.notation import from_settings

    return from_settings(settings_for(flags, folder))
