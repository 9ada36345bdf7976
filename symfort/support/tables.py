"""Reading TOML and JSON files, for study files and settings."""

import json
import re
import tomllib
from pathlib import Path
from typing import Any

from symfort.support.errors import InputError
from symfort.support.files import read_text

_TYPOGRAPHY = str.maketrans({"\xa0": " ", "\u202f": " ", "\u2009": " ", "\u2212": "-", "\x1a": ""})
_DECIMAL_COMMA = re.compile(r"=\s*[-+]?\d+,\d+\s*(#.*)?$")


def read_table(path: Path) -> dict[str, Any]:
    text = re.sub(r"\r\n?", "\n", read_text(path).text).translate(_TYPOGRAPHY)
    is_json = path.suffix.lower() == ".json" or text.lstrip().startswith("{")
    try:
        table = json.loads(text, object_pairs_hook=_unrepeated) if is_json else tomllib.loads(text)
    except RecursionError:
        raise InputError(f"{path}: nested too deeply") from None
    except ValueError as error:
        kind = "JSON" if is_json else "TOML"
        raise InputError(f"{path}: not valid {kind}: {error}{_hint(text, error)}") from None
    if not isinstance(table, dict):
        raise InputError(f"{path}: must hold a table of keys, not a {type(table).__name__}")
    return table


def _unrepeated(pairs: list[tuple[str, Any]]) -> dict[str, Any]:
    table: dict[str, Any] = {}
    for key, value in pairs:
        if key in table:
            raise ValueError(f"the key {key!r} stands twice in one object")
        table[key] = value
    return table


def _hint(text: str, error: ValueError) -> str:
    place = re.search(r"line (\d+)", str(error))
    lines = text.split("\n")
    line = lines[int(place[1]) - 1] if place else lines[-1]
    if re.search("[“”„‘’]", line):
        return '; the line has curly quotes, so type plain ones (")'
    if _DECIMAL_COMMA.search(line):
        return '; a decimal comma needs quotes, as in "0,45"'
    if re.search(r"=\s*[^\"'\[{]*[j∠@]", line):
        return '; a complex value needs quotes, as in "0.45+j2.1"'
    return ""
