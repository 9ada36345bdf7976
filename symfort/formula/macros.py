"""The author's macros: reading their definitions, and expanding them without losing places."""

import re
from collections.abc import Mapping
from dataclasses import dataclass

from symfort.formula.tokens import Token, argument, optional, tokenize
from symfort.support import limits
from symfort.support.errors import ReadError


@dataclass(frozen=True)
class Macro:
    body: str
    arguments: int = 0
    default: str | None = None
    alias: bool = False  # \let keeps the old meaning, so its body is not expanded again


Macros = Mapping[str, Macro]

_NAME = r"\\(?:[A-Za-z@]+|.)"
DEFINITION = re.compile(
    rf"\\(?P<how>(?:re)?newcommand|providecommand|DeclareRobustCommand|DeclareMathOperator"
    rf"|DeclareSIUnit|DeclarePairedDelimiter|(?:New|Renew)DocumentCommand)\*?\s*"
    rf"(?:\{{\s*(?P<braced>{_NAME})\s*\}}|(?P<bare>{_NAME}))"
    rf"\s*(?:\[(?P<count>\d)\])?\s*(?:\[(?P<default>[^\]]{{0,200}})\])?\s*(?=\{{)"
    rf"|\\[gex]?def\s*(?P<def>{_NAME})\s*(?P<parameters>(?:#\d\s*)*)(?=\{{)"
    rf"|\\let\s*(?P<let>{_NAME})\s*=?\s*(?P<target>{_NAME}|\S)"
)
_BRACE = re.compile(r"\\.|[{}]", re.DOTALL)


def brace_group(source: str, start: int) -> tuple[str, int]:
    """The text in the braces that open at `start`, and the offset after them."""
    depth = 0
    for match in _BRACE.finditer(source, start, start + limits.FORMULA_TOKENS):
        depth += (match[0] == "{") - (match[0] == "}")
        if depth <= 0:
            return source[start + 1 : match.start()], match.end()
    return "", start + 1


def defined_name(match: re.Match[str]) -> str:
    return match["braced"] or match["bare"] or match["def"] or match["let"]


def define(match: re.Match[str], macros: Macros) -> tuple[Macros, int]:
    """The macros after one match of `DEFINITION`, and the offset where the definition ends."""
    if match["let"]:
        target = match["target"]
        macro = macros.get(target, Macro(target, alias=True))
        return {**macros, match["let"]: macro}, match.end()
    body, end = brace_group(match.string, match.end())
    name = defined_name(match)
    how = match["how"] or ""
    count = int(match["count"] or 0) or (match["parameters"] or "").count("#")
    if how == "DeclareMathOperator":
        body = rf"\operatorname{{{body}}}"
    elif how == "DeclarePairedDelimiter":
        closer, end = brace_group(match.string, end)
        body, count = rf"\left{body} #1 \right{closer} ", 1
    elif how.endswith("DocumentCommand"):
        count = body.count("m")
        body, end = brace_group(match.string, max(end, match.string.find("{", end, end + 20)))
    if how == "providecommand" and name in macros:
        return macros, end
    return {**macros, name: Macro(body, count, match["default"])}, end


def without_definitions(text: str) -> str:
    """Blank the definitions that stand inside a formula, such as that of `\\arraystretch`."""
    for match in DEFINITION.finditer(text):
        start, end = match.start(), define(match, {})[1]
        text = text[:start] + " " * (end - start) + text[end:]
    return text


def expand(tokens: list[Token], macros: Macros) -> list[Token]:
    """Tokens from a macro's body take the place of the call; arguments keep their own."""
    done: list[Token] = []
    tokens = list(tokens)
    position = expansions = 0
    while position < len(tokens):
        call = tokens[position]
        macro = macros.get(call.text)
        if macro is None:
            done.append(call)
            position += 1
            continue
        expansions += 1
        if expansions > limits.MACRO_EXPANSIONS or len(tokens) > limits.FORMULA_TOKENS:
            raise ReadError(f"the macro {call.text} expands past the limit", call.start)
        if macro.alias:
            done.append(call._replace(text=macro.body))
            position += 1
        else:
            body, after = expansion(macro, tokens, position)
            tokens[position:after] = body
    return done


def expansion(macro: Macro, tokens: list[Token], position: int) -> tuple[list[Token], int]:
    """What the call at `position` stands for, and the position after its arguments."""
    call = tokens[position]
    after = position + 1
    if macro.arguments and after < len(tokens) and tokens[after].text == "*":
        after += 1
    values: list[list[Token]] = []
    if macro.default is not None:
        given, after = optional(tokens, after)
        fallback = [t._replace(start=call.start, end=call.end) for t in tokenize(macro.default)]
        values.append(fallback if given is None else given)
    while len(values) < macro.arguments:
        value, after = argument(tokens, after)
        values.append(value)
    end = max(call.end, tokens[after - 1].end)
    body: list[Token] = []
    for token in tokenize(macro.body):
        if token.text[0] == "#" and token.text[1:].isdecimal():
            number = int(token.text[1:])
            body += values[number - 1] if 0 < number <= len(values) else []
        else:
            body.append(token._replace(start=call.start, end=end))
        if len(body) > limits.FORMULA_TOKENS:
            raise ReadError(f"the macro {call.text} expands past the limit", call.start)
    if body:
        body[0] = body[0]._replace(gap=max(call.gap, 1))
    return body, after
