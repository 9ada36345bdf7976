"""Writes to terminals of any encoding, and to files whole or not at all."""

import codecs
import json
import os
import sys
import unicodedata
from pathlib import Path
from typing import TYPE_CHECKING, Any, TextIO

from symfort.support.errors import InputError
from symfort.support.escape import printable
from symfort.support.files import write_whole

if TYPE_CHECKING:
    pass

_SPELLED = {
    "−": "-", "·": "*", "∠": "@", "°": "deg", "√": "sqrt", "⇒": "=>", "≠": "!=", "∥": "||",
    "′": "'", "∞": "inf", "Ω": "ohm", "…": "...", "ᵀ": "^T", "ᴴ": "^H", "“": '"', "”": '"',
    "═": "=", "─": "-", "┄": "-", "┃": "|", "│": "|", "⎡": "[", "⎢": "[", "⎣": "[", "⎤": "]",
    "⎥": "]", "⎦": "]",
}  # fmt: skip


def _spelled(character: str) -> str:
    name, base = unicodedata.name(character, ""), unicodedata.normalize("NFKD", character)[0]
    if character in _SPELLED:
        return _SPELLED[character]
    if name.startswith(("SUPERSCRIPT", "SUBSCRIPT")):
        return ("^" if name.startswith("SUPER") else "_") + _SPELLED.get(base, base)
    return name.split()[-1].lower() if name.startswith("GREEK") else base if base.isascii() else "?"


def _spell_out(error: UnicodeError) -> tuple[str, int]:
    assert isinstance(error, UnicodeEncodeError)
    return "".join(map(_spelled, error.object[error.start : error.end])), error.end


codecs.register_error("symfort-spell", _spell_out)


def _write(stream: TextIO, text: str) -> None:
    encoding = stream.encoding or "utf-8"
    _write_bytes(stream, text.encode(encoding, "symfort-spell"))


def _write_bytes(stream: TextIO, data: bytes) -> None:
    try:
        stream.buffer.write(data)
        stream.flush()
    except BrokenPipeError:  # the reader has seen enough, which is no failure of ours
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
    except OSError as error:
        os.dup2(os.open(os.devnull, os.O_WRONLY), stream.fileno())
        raise InputError(
            f"cannot write the output: {(error.strerror or 'failed').lower()}"
        ) from None


def complain(message: str) -> None:
    _write(sys.stderr, "".join(printable(line) + "\n" for line in message.split("\n")))


def show(text: str, output: Path | None = None) -> None:
    text = text.rstrip("\n") + "\n"
    if output:
        write_whole(output, text.encode())
    else:
        _write(sys.stdout, text)


def show_bytes(data: bytes, output: Path | None = None) -> None:
    if output:
        write_whole(output, data)
    elif data.startswith(b"%PDF") and sys.stdout.isatty():
        raise InputError("a PDF cannot be shown in a terminal: give a file with -o")
    else:
        _write_bytes(sys.stdout, data)


def show_json(value: Any, output: Path | None = None) -> None:
    show(json.dumps(value, indent=1), output)


def wants_colour() -> bool:
    return (
        sys.stdout.isatty() and not os.environ.get("NO_COLOR") and os.environ.get("TERM") != "dumb"
    )
