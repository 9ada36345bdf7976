"""Names that a document writes with no subscript, such as Ua, told from products by their use."""

import re

from symfort.formula.tokens import Token

_NO_NAMES = re.compile(
    r"\\(?:text|math|operator|begin|end|label|tag|SI|si|qty|unit)[a-z]*\s*(?:\{[^{}]*\})+"
    r"|[_^]\{[^{}]*\}|[_^][A-Za-z]|\\[A-Za-z]+"
)
_PAIR = re.compile(r"(?<![A-Za-z])[A-Z][a-df-ik-zαβ](?![^\W\d])")
_ALONE = re.compile(r"(?m)(?:^|\\\\|,)[\s&]*([A-Z][a-zαβ]|[A-Z]{3}|PF|FP|pf|fp|fdp)[\s&]*=")
_STARRED = re.compile(r"(?<![A-Za-z])([A-Z][a-zαβ]) ?\* ?\w|\w ?\* ?([A-Z][a-zαβ])(?![^\W\d])")
_WORDS = frozenset({"Re", "Im", "Hz", "Wb", "Nm", "Wh", "Ah", "Pa"})


def glued_names(formulas: str) -> frozenset[str]:
    """A capital has names if one stands alone before `=` or beside `*`, or has phases b and c."""
    text = _NO_NAMES.sub("_", formulas)
    pairs = set(_PAIR.findall(text)) - _WORDS
    alone = set(_ALONE.findall(text)) - _WORDS
    sure = alone | {name for found in _STARRED.findall(text) for name in found}
    sure |= {name for name in pairs if name[1] == "b" and name[0] + "c" in pairs}
    capitals = {name[0] for name in sure & pairs}
    whole_words = {name for name in alone if not name.istitle()}
    return frozenset(whole_words | {name for name in pairs if name[0] in capitals})


def with_names(tokens: list[Token], names: frozenset[str]) -> list[Token]:
    """Give `Ua` the tokens of `U_a`, and `pf` a single token."""
    found: list[Token] = []
    k = 0
    while k < len(tokens):
        end = k + 1
        while end < len(tokens) and _is_letter(tokens[end - 1]) and _is_letter(tokens[end]):
            if tokens[end].gap:
                break
            end += 1
        run = tokens[k:end]
        word = "".join(token.text for token in run)
        is_script = bool(k) and tokens[k - 1].text in ("_", "^")
        has_index = end < len(tokens) and tokens[end].text == "_"
        if len(run) == 1 or word not in names or is_script or has_index:
            found += run
        elif word.istitle():
            found += [run[0], run[1]._replace(text="_"), run[1]]
        else:
            found.append(run[0]._replace(text=word, end=run[-1].end, kind="name"))
        k = end
    return found


def _is_letter(token: Token) -> bool:
    return not token.kind and token.text.isalpha()
