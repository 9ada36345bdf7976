"""Undoes what only arranges equations on the page: environments, braces and columns."""

import re
from itertools import pairwise

from symfort.formula.alphabet import FONTS, MARKS
from symfort.formula.spellings import ARROW, GAP, ROW
from symfort.formula.tokens import Token

LINKS = frozenset("=≈≔")
ENDS_CHAIN = frozenset("≠<∼→")
RELATIONS = LINKS | ENDS_CHAIN
OPERATORS = frozenset("+-·/±∓∥")
BLOCK = "¶"
_WITH_COLUMNS = frozenset({"array", "alignat", "alignedat", "tabular", "subarray", "IEEEeqnarray"})
_STRUCTURE = RELATIONS | {"{", "}"}
_Row = list[list[Token]]


def flattened(tokens: list[Token]) -> list[Token]:
    """Turn environments and braces that only arrange equations into row breaks."""
    changed: dict[int, str] = {}  # the new text of a token; an empty one drops it
    opened: list[tuple[int, int]] = []
    relations = scripts = 0
    texts = [" " if token.kind else token.text for token in tokens] + [""]
    for k, text in enumerate(texts):
        if text not in _STRUCTURE and len(text) < len(r"\end{x}"):
            continue
        if text == "{" or text.startswith(r"\begin{"):
            opened.append((k, relations))
            scripts += text == "{" and texts[k - 1] in ("_", "^")
        elif text in RELATIONS:
            relations += not scripts
        elif opened and (text == "}" or text.startswith(r"\end{")):
            start, before = opened.pop()
            if texts[start] == "{" and texts[start - 1] in ("_", "^"):
                scripts -= 1
            elif scripts:
                continue
            elif text == "}":
                is_empty = k == start + 1 or (k == start + 2 and texts[k - 1] in OPERATORS)
                if relations > before or is_empty:
                    changed |= _without_braces(texts, start, k)
            elif _is_piecewise(texts, start, k):
                relations = before
                changed |= {start: r"\begin{cases}", k: r"\end{cases}"}
                changed |= dict.fromkeys(_brackets_round(texts, start, k), "")
            elif relations > before or not re.search("matrix|array|cases", text):
                changed |= _without_environment(texts, start, k)
    if not changed:
        return tokens
    return [
        token._replace(text=changed[k]) if k in changed else token
        for k, token in enumerate(tokens)
        if changed.get(k) != ""
    ]


def _without_braces(texts: list[str], start: int, end: int) -> dict[int, str]:
    before = texts[start - 1]
    if end > start + 2 and (before in (r"\frac", r"\sqrt") or _is_in_brackets(texts, start, end)):
        return {}
    is_styled = before in MARKS or before in FONTS
    return dict.fromkeys((start, end, start - 1) if is_styled else (start, end), "")


def _is_in_brackets(texts: list[str], start: int, end: int) -> bool:
    """Whether the relations between two braces all stand in brackets, as in `{i(t=0)}`."""
    depth = 0
    for text in texts[start:end]:
        depth += (text == "(") - (text == ")")
        if text in RELATIONS and depth <= 0:
            return False
    return True


def _is_braced(texts: list[str], start: int, end: int) -> bool:
    return "cases" in texts[start] or texts[start - 1] == r"\{" or texts[end + 1] == r"\}"


def _is_piecewise(texts: list[str], start: int, end: int) -> bool:
    """Whether the rows behind a brace are values with their conditions, and no equations."""
    is_closed = texts[start - 1] == r"\{" and texts[end + 1] == r"\}"
    if is_closed or not _is_braced(texts, start, end):
        return False
    if texts[end + 1] == r"\}" and RELATIONS.isdisjoint(texts[start:end]):
        return texts[end + 2] in LINKS
    outside = start - 1 - (texts[start - 1] == r"\{")
    while texts[outside] in ("&", GAP):
        outside -= 1
    if texts[outside] in ("", ROW, BLOCK, ARROW, ":", " ", "→", ",") or "begin" in texts[outside]:
        return False
    first_row = "".join(text[0] if text in RELATIONS else text for text in texts[start + 1 : end])
    return not re.match(r"&?[^&,; =≈≔<]*&?[=≈≔]", first_row.split(ROW)[0].replace(GAP, " "))


def _brackets_round(texts: list[str], start: int, end: int) -> list[int]:
    found = [start - 1] if texts[start - 1] in (r"\{", "[", "⟦") else []
    return found + [end + 1] * (texts[end + 1] in (r"\}", "]", "⟧"))


def _without_environment(texts: list[str], start: int, end: int) -> dict[int, str]:
    """Drop its column format and its brackets. A sign between two systems is an arrow."""
    brackets = _brackets_round(texts, start, end)
    changed = dict.fromkeys(brackets, "") | {start: ROW, end: ROW}
    k = start + 1
    if "".join(texts[k : k + 3]) in ("[t]", "[b]", "[c]"):
        changed |= dict.fromkeys(range(k, k + 3), "")
        k += 3
    depth = 0
    while texts[start][7:-1] in _WITH_COLUMNS and k < end and (depth or texts[k] == "{"):
        depth += (texts[k] == "{") - (texts[k] == "}")
        changed[k] = ""
        k += 1
        if not depth:
            break
    if _is_braced(texts, start, end):
        for outside in (min(start, *brackets, end) - 1, max(start, *brackets, end) + 1):
            if texts[outside] in LINKS:
                changed[outside] = ARROW
    return changed


def by_columns(tokens: list[Token]) -> list[Token]:
    """Where chains stand side by side and go on in later rows, put each after the other."""
    texts = [token.text for token in tokens]
    if texts.count("&") < 4 or sum(map(texts.count, LINKS)) < 3:
        return tokens
    rows, ends = _rows(tokens)
    found: list[Token] = []
    k = 0
    while k < len(rows):
        last, starts = k, _starts(rows[k])
        while (
            starts and ends[last].text == ROW and last + 1 < len(rows) and _goes_on(rows[last + 1])
        ):
            last += 1
        edges: list[int | None] = [0, *(starts if last > k else ()), None]
        for first, after in pairwise(edges):
            for row, end in zip(rows[k : last + 1], ends[k:], strict=False):
                found += [token for cell in row[first:after] for token in cell]
                found.append(end if after is None else end._replace(text=ROW))
        k = last + 1
    return found


def _rows(tokens: list[Token]) -> tuple[list[_Row], list[Token]]:
    """The cells of each row, each with the & that closes it, and the token that ends the row."""
    rows: list[_Row] = [[[]]]
    ends: list[Token] = []
    depth = 0
    for token in tokens:
        text = "" if token.kind else token.text
        depth = max(0, depth + text.startswith(r"\begin{") - text.startswith(r"\end{"))
        if text == BLOCK or (text == ROW and not depth):
            rows.append([[]])
            ends.append(token)
            depth = 0
        else:
            rows[-1][-1].append(token)
            if text == "&" and not depth:
                rows[-1].append([])
    return rows, [*ends, Token(BLOCK, tokens[-1].end, tokens[-1].end)]


def _lead(cell: list[Token]) -> str:
    return next((token.text for token in cell if token.text not in ("&", GAP)), "")


def _starts(row: _Row) -> list[int]:
    """The cells in which a further equation begins."""
    linked = [k for k, cell in enumerate(row) if any(token.text in LINKS for token in cell)]
    return [
        k - 1
        for k in linked[1:]
        if _lead(row[k]) in LINKS and _lead(row[k - 1]) and k - 1 not in linked
        if k - 2 not in linked or len(row[k - 2]) > 2  # not the middle of a &=& b &=& c
    ]


def _goes_on(row: _Row) -> bool:
    """Whether some column of a row continues the one above it."""
    leads = [_lead(cell) for cell in row]
    return any(not left and right in LINKS | OPERATORS for left, right in pairwise(leads))
