"""The command line: one thin module for each command. Heavy imports wait until it runs."""

import argparse
import atexit
import gc
import io
import os
import sys
from importlib import import_module

from symfort.cli.options import add_notation, notation_flags
from symfort.cli.output import complain
from symfort.support.errors import InputError, SymfortError, unknown
from symfort.support.version import VERSION

_COMMANDS = {
    "list": "List the derivations of the course.",
    "derive": "Derive relations step by step, check each step, and write them out.",
    "prove": "Prove or refute a formula. Exits 0 if proved, 1 if wrong, 3 if undecided.",
    "check": "Find the wrong formulas in documents. Exits 1 if there is one.",
    "transform": "Take three phasors to their components, or back.",
    "fault": "Solve a fault or an open conductor, in symbols or numbers.",
    "study": "Work out a fault study of a small network.",
    "messages": "List what a translation lacks, or start a new one.",
}
_OVERVIEW = "\n".join(
    [
        "usage: symfort COMMAND [options]\n",
        "Symmetrical components, exactly: checked lecture notes, errata and fault studies.\n",
        *(f"  {name:<11}{purpose}" for name, purpose in _COMMANDS.items()),
        "\n'symfort COMMAND --help' shows its options, and 'symfort --version' the version.",
    ]
)
_SHIELD = "\0"  # no argument can hold it


def _unshielded(value: object) -> object:
    if isinstance(value, list):
        return list(map(_unshielded, value))
    return value.removeprefix(_SHIELD) if isinstance(value, str) else value


def _run(name: str = "", *words: str) -> int:
    if name in ("-h", "--help", "--version"):
        print(f"symfort {VERSION}" if name == "--version" else _OVERVIEW)
        return 0
    if name not in _COMMANDS:
        raise InputError(unknown("command", name, _COMMANDS) if name else _OVERVIEW)
    command = import_module("symfort.cli." + {"list": "listing"}.get(name, name))
    parser = argparse.ArgumentParser(
        f"symfort {name}", description=_COMMANDS[name], allow_abbrev=False
    )
    command.add_arguments(parser)
    add_notation(parser)
    # A formula or a value may begin with a minus sign, which argparse would take for an option.
    if name in ("prove", "transform", "fault"):
        is_value = (w[:1] == "-" != w[1:2] and w not in ("-h", "-o") for w in words)
        words = tuple(_SHIELD * shield + w for shield, w in zip(is_value, words, strict=True))
    given = {key: _unshielded(v) for key, v in vars(parser.parse_intermixed_args(words)).items()}
    return int(command.run(notation_flags(given), **given) or 0)


def main() -> None:
    gc.set_threshold(700_000, 10, 10)  # trees and rows live long, and hold few cycles
    atexit.register(gc.freeze)  # spares the last collection, which walks them all
    sys.stderr = sys.stderr or io.TextIOWrapper(io.BytesIO())
    try:
        if sys.stdout is None:
            raise InputError("standard output is closed")
        try:
            sys.exit(_run(*sys.argv[1:]))
        finally:
            sys.stdout.flush()
    except SymfortError as error:
        complain(f"symfort: {error}")
        sys.exit(2)
    except KeyboardInterrupt:
        sys.exit(130)
    except BrokenPipeError:
        os.dup2(os.open(os.devnull, os.O_WRONLY), sys.stdout.fileno())
        sys.exit(141)
