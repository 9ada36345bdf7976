"""The Markdown cells of a notebook, and where their characters stand in its JSON."""

import json
import re
from collections import defaultdict
from itertools import pairwise

from symfort.sources.passages import Source
from symfort.support.errors import InputError

_PIECE = re.compile(r'"[^"\\]*+(?:\\.[^"\\]*+)*+"|[\[\]{}:]', re.DOTALL)
_CHARACTER = re.compile(r"\\u[dD][89abAB]\w\w\\u[dD][c-fC-F]\w\w|\\u\w{4}|\\.|.", re.DOTALL)
_SURROGATE = re.compile("[\ud800-\udfff]")


def text_cells(path: str, text: str) -> list[Source]:
    # nbformat takes several times as long to import as a whole check, and the cells are plain JSON.
    try:
        cells = [(cell["cell_type"], "".join(cell["source"])) for cell in json.loads(text)["cells"]]
    except ValueError as error:
        raise InputError(f"{path}: not a notebook: not valid JSON: {error}") from None
    except (KeyError, TypeError, RecursionError):
        cause = "it has no list of cells, each with its source"
        raise InputError(f"{path}: not a notebook: {cause}") from None
    return [
        Source(path, _SURROGATE.sub("\ufffd", content), number)
        for number, (kind, content) in enumerate(cells, 1)
        if kind == "markdown"
    ]


class CellPlaces:
    """Takes a line and a column of a cell to an offset in the notebook's own text."""

    def __init__(self, text: str) -> None:
        self._text = text
        self._strings: dict[int, list[tuple[int, int]]] = defaultdict(list)
        self._cells: dict[int, tuple[Source, list[int], list[int]]] = {}
        keys: list[str] = []
        count = 0
        for piece, following in pairwise(_PIECE.finditer(text)):
            sign = text[piece.start()]
            if sign in "[{":
                count += sign == "{" and keys == ['"cells"', ""]
                keys.append("")
            elif sign in "]}":
                keys.pop()
            elif text[following.start()] == ":":
                keys[-1] = piece[0]
            elif sign != ":" and keys[:3] == ['"cells"', "", '"source"']:
                self._strings[count].append((piece.start() + 1, piece.end() - 1))

    def spans(self, cell: int, line: int, column: int, length: int) -> list[tuple[int, int]]:
        """Where these characters stand: one span for each string of the JSON that they touch."""
        source, starts, ends = self._cell(cell)
        first = source.offset(line, column)
        if not length:
            place = starts[first] if first < len(starts) else ends[-1]
            return [(place, place)]
        breaks = [k for k in range(first + 1, first + length) if starts[k] != ends[k - 1]]
        return [(starts[a], ends[b - 1]) for a, b in pairwise([first, *breaks, first + length])]

    def _cell(self, cell: int) -> tuple[Source, list[int], list[int]]:
        if cell not in self._cells:
            strings = self._strings[cell]
            content = "".join(json.loads(self._text[a - 1 : b + 1]) for a, b in strings)
            spans = [c.span() for a, b in strings for c in _CHARACTER.finditer(self._text, a, b)]
            self._cells[cell] = Source("", content), [a for a, _ in spans], [b for _, b in spans]
        return self._cells[cell]
