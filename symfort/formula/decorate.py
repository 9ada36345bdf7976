"""What scripts, accents, brackets and units make of the node that they stand on."""

import re
from collections.abc import Callable
from dataclasses import replace

from symfort.formula.alphabet import FONTS, MARKS, TRIGONOMETRIC
from symfort.formula.build import diagonal, factors, integer_value, unsigned
from symfort.formula.layout import CLOSERS, OPENERS
from symfort.formula.tidy import GAP, ROW
from symfort.formula.tokens import THIN, WIDE, Token
from symfort.formula.tree import (
    Call,
    Fraction,
    Group,
    Matrix,
    Negative,
    Node,
    Number,
    Opaque,
    Polar,
    Power,
    Product,
    Quantity,
    Span,
    Sum,
    Symbol,
    at,
    rewrite,
    symbols,
    ungrouped,
    walk,
)
from symfort.support import limits
from symfort.support.errors import ReadError

_CONSTANT_LETTERS = frozenset("jieaαπ")
_POSTFIXES = {"*": "conj", "T": "transpose", "t": "transpose", "H": "hermitian"}
_LABEL = re.compile(r"\(\w{1,3}\)|[-+±]|[^\W\d_]+\d?|[-+0]{2}|\d{3}")


def label(tokens: list[Token]) -> str:
    """An index as plain text, with fonts, braces and spaces left out."""
    kept = (
        t.text
        for t in tokens
        if t.kind or not (t.text in "{}_^" or t.text in FONTS or t.text in MARKS or t.text == GAP)
    )
    return re.sub(r"[\s\\{}]", "", "".join(kept))


def is_numeric(node: Node) -> bool:
    letters = all(s.name in _CONSTANT_LETTERS and not s.index for s in symbols(node))
    return letters and any(isinstance(part, Number) for part in walk(node))


def is_plain_number(node: Node) -> bool:
    return isinstance(node, Number) or (isinstance(node, Call) and isinstance(node.body, Number))


def is_imaginary_unit(node: Node) -> bool:
    return node == Symbol("j")


def takes_bare_unit(value: Node, word: str, gap: int) -> bool:
    """Whether italic letters after a number are a unit: yes in `230 V`, no in `3 V`."""
    if len(word) > 1:
        return word not in ("VA", "mV", "mA", "KA", "KV") or gap > 0
    digits = max(len(part.digits) for part in walk(value) if isinstance(part, Number))
    is_literal = isinstance(value, Number | Polar | Group)
    return word in "VAW" and is_literal and gap > 0 and digits > (1 if gap >= THIN else 2)


def names_phasor(tokens: list[Token]) -> bool:
    """Whether what follows an angle sign is a phasor, so that the sign takes its argument."""
    letter = next((t.text for t in tokens if t.text.isalnum()), "")
    return letter.isascii() and letter.isupper()


def product_of(parts: list[Node], span: Span | None) -> Node:
    if len(parts) == 1:
        return parts[0]
    first, last = parts[0].span, parts[-1].span
    span = span or ((first[0], last[1]) if first and last else None)
    return Product(tuple(factor for part in parts for factor in factors(part)), span=span)


def sum_of(terms: list[Node], span: Span) -> Node:
    """A unit after a sum of numbers covers the whole sum."""
    last = unsigned(terms[-1])
    if isinstance(last, Quantity) and all(
        is_numeric(term) and not any(isinstance(part, Quantity) for part in walk(term))
        for term in terms[:-1]
    ):
        bare = last.body if last is terms[-1] else Negative(last.body, span=terms[-1].span)
        return Quantity(Sum((*terms[:-1], bare), span=span), last.unit, span=span)
    return Sum(tuple(terms), span=span)


def fraction_of(numerator: Node, denominator: Node, span: Span) -> Node:
    leading = [factors(part)[0] for part in (numerator, denominator)]
    leading = [part.first if isinstance(part, Power) else part for part in leading]
    if isinstance(denominator, Product) and all(part == Symbol("d") for part in leading):
        return Opaque("a derivative", span=span)
    return Fraction(numerator, denominator, span=span)


def call_of(name: str, body: Node, exponent: Node | None, span: Span) -> Node:
    if name == "diag" and isinstance(body, Matrix) and body.bracket == ",":
        return at(diagonal(body.parts), span)
    if exponent is None:
        return Call(body, name, span=span)
    if name in TRIGONOMETRIC and integer_value(exponent) == -1:
        return Call(body, "arc" + name, span=span)
    return Power(Group(Call(body, name, span=span)), exponent, span=span)


def _on_last_symbol(node: Node, change: Callable[[Symbol], Node], span: Span) -> Node | None:
    """A script after `\\underline{aV}` or `[Z]` belongs to the last letter under the mark."""
    if isinstance(node, Symbol):
        return at(change(node), span)
    is_name = isinstance(node, Group) and (node.bracket in "[‖" or isinstance(node.body, Symbol))
    if isinstance(node, Power) or is_name or (isinstance(node, Call) and node.function == "conj"):
        inner = _on_last_symbol(node.children[0], change, span)
        return inner and at(node.rebuilt([inner, *node.children[1:]]), span)
    if isinstance(node, Product):
        last = node.parts[-1]
        inner = _on_last_symbol(last, change, ((last.span or span)[0], span[1]))
        return inner and Product((*node.parts[:-1], inner), span=span)
    return None


def with_index(node: Node, script: list[Token], span: Span) -> Node:
    text = label(script)
    indexed = _on_last_symbol(node, lambda s: replace(s, index=s.index + text), span)
    if indexed is not None:
        return indexed
    if isinstance(node, Matrix):
        return node
    if isinstance(node, Call) and node.function == "abs":
        return node.rebuilt([with_index(node.body, script, span)])
    return Opaque("an index on an expression", span=span)


def with_superscript(
    node: Node, script: list[Token], read: Callable[[list[Token], Token], Node], span: Span
) -> Node:
    if not script:
        return node
    text = label(script)
    if text in ("°", "circ", "o") and not isinstance(node, Symbol):
        return Call(node, "degrees", span=span)
    if text == "0" and isinstance(node, Number) and node.value > 10:
        return Call(node, "degrees", span=span)
    is_exponential = isinstance(node, Symbol) and node.name == "e" and not node.index
    postfixes: list[str] = []
    script = (
        [t for t in script if t.text not in "{}" and t.text not in FONTS]
        if set(text) <= set("*THt'")
        else list(script)
    )
    while script and not is_exponential:
        end = (
            -1
            if script[-1].text in ("'", "*") or label(script) in ("T", "H", "t", "*T", "-T", "*t")
            else 0
        )
        if not end and script[0].text not in ("'", "*"):
            break
        postfixes.append(script.pop(end).text)
    primes = postfixes.count("'")
    if primes:
        primed = _on_last_symbol(node, lambda s: replace(s, primes=s.primes + primes), span)
        node = primed or Opaque("a prime on an expression", span=span)
    if script:
        node = _raised(node, script, read, span)
    for postfix in reversed(postfixes):
        if postfix != "'":
            node = Call(node, _POSTFIXES[postfix], span=span)
    return node


def _raised(
    node: Node, script: list[Token], read: Callable[[list[Token], Token], Node], span: Span
) -> Node:
    text = label(script)
    if isinstance(node, Symbol) and not node.upper:
        is_constant = node.name in _CONSTANT_LETTERS and not node.index
        is_label = _LABEL.fullmatch(text) or text in ("0", "circ")
        is_power = node.name.islower() and text in ("n", "m", "k", "p") and not node.index
        if is_label and not is_power and (not is_constant or text in "+-"):
            return replace(node, upper="0" if text == "circ" else text, span=span)
    if text == "-":
        raise ReadError("a sign alone is no exponent", script[0].start)
    exponent = read(script, script[0])
    if isinstance(node, Product):
        last = node.parts[-1]
        return Product(
            (*node.parts[:-1], Power(last, exponent, span=((last.span or span)[0], span[1]))),
            span=span,
        )
    return Power(node, exponent, span=span)


def with_style(body: Node, command: str, span: Span) -> Node:
    """A mark or a font. A bar over a whole expression, or over another mark, conjugates."""
    mark = MARKS.get(command, "")
    if mark in ("bar", "check"):
        over_mark = any(s.mark for s in symbols(body)) and not (
            mark == "bar" and all(s.mark == "bar" for s in symbols(body))
        )
        is_expression = isinstance(body, Sum | Group | Fraction | Product | Matrix) or is_numeric(
            body
        )
        if over_mark or (is_expression and not isinstance(body, Power)):
            return Call(
                body if isinstance(body, Symbol | Group) else Group(body), "conj", span=span
            )

    def styled(part: Node) -> Node:
        if not isinstance(part, Symbol):
            return part
        return replace(part, mark=mark) if mark else replace(part, font=FONTS[command])

    if isinstance(body, Number) and command in FONTS and body.digits == "1":
        return Symbol("1", font="bold", span=span)
    return at(rewrite(body, styled), span)


def enclosed(items: list[Node], opener: str, span: Span) -> Node:
    if len(items) > 1:
        return Matrix(tuple(items), len(items), ",", span=span)
    body = items[0]
    if isinstance(body, Matrix) and not body.bracket:
        return replace(body, bracket={"(": "(", "|": "|", "⟦": "|"}.get(opener, "["), span=span)
    if opener in ("|", "⟦"):
        return Call(body, "abs", span=span)
    return Group(body, {"⟪": "‖", r"\{": "{"}.get(opener, opener), span=span)


def _outermost(tokens: list[Token]) -> list[int]:
    depth, found = 0, []
    for k, token in enumerate(tokens):
        text = "" if token.kind else token.text
        depth -= text in CLOSERS or text.startswith(r"\end{")
        if depth <= 0:
            found.append(k)
        depth += text in OPENERS or text.startswith(r"\begin{")
    return found


def is_list(tokens: list[Token]) -> bool:
    """Whether commas in these brackets set items apart, as in (0,1,0), and are not decimal."""
    text = "".join(tokens[k].text for k in _outermost(tokens))
    return bool(re.search(r",\d+,", text)) or bool(
        re.search(r"[^\d],\d|\d,[^\d]", text) and not re.search(r"\d,\d", text)
    )


def is_spaced_row(tokens: list[Token]) -> bool:
    outer = [tokens[k] for k in _outermost(tokens)]
    gaps = sum(token.gap == WIDE for token in outer[1:])
    return gaps == 2 and not any(token.text in ("+", "-", ",", "·") for token in outer)


def cells(tokens: list[Token]) -> list[list[list[Token]]]:
    rows: list[list[list[Token]]] = [[[]]]
    outer = set(_outermost(tokens))
    for k, token in enumerate(tokens):
        if k in outer and token.text == ROW:
            rows.append([[]])
        elif k in outer and token.text == "&":
            rows[-1].append([])
        elif token.text != GAP:
            rows[-1][-1].append(token)
    for cell in (cell for row in rows for cell in row):
        while cell and cell[-1].text in (",", "."):
            cell.pop()
    return [row for row in rows if any(row)]


def summed(body: Node, lower: list[Token], upper: list[Token], span: Span) -> Node:
    """A sum over stated values, written out. With no values it stays opaque."""
    match = re.fullmatch(r"(\w)[=∼](.+)", label(lower))
    if not match:
        return Opaque("a sum with no stated range", span=span)
    index, first, last = match[1], match[2], label(upper)
    if (
        first.isdecimal()
        and last.isdecimal()
        and 0 <= int(last[:9]) - int(first[:9]) < limits.SUM_TERMS
    ):
        values = [str(k) for k in range(int(first[:9]), int(last[:9]) + 1)]
    elif (first, last) in (("a", "c"), ("A", "C"), ("R", "T")):
        values = [chr(ord(first) + k) for k in range(3)]
    elif not last and 0 < first.count(",") < limits.SUM_TERMS and "…" not in first:
        values = first.split(",")
    else:
        return Opaque("a sum with no fixed range", span=span)
    if len(values) * len(walk(body)) > limits.EXPANDED_NODES:
        return Opaque("a sum past the size limit", span=span)

    def term(value: str) -> Node:
        def put(part: Node) -> Node:
            if not isinstance(part, Symbol):
                return part
            if part.name == index and not part.index and value.isdecimal():
                return Number(value)
            return Symbol(
                part.name,
                part.index.replace(index, value),
                part.upper.replace(index, value),
                part.primes,
                part.mark,
                part.font,
                part.argument,
            )

        return rewrite(ungrouped(body) if isinstance(ungrouped(body), Product) else body, put)

    return Group(Sum(tuple(map(term, values))), span=span)
