"""What scripts, accents, brackets and units make of the node that they stand on."""

import re
from collections.abc import Callable
from dataclasses import replace

from symfort.formula.alphabet import ACCENTS, ANGLE_LETTERS, FONTS, MARKS, TRIGONOMETRIC
from symfort.formula.build import diagonal, factors, integer_value, unsigned
from symfort.formula.layout import CLOSERS, OPENERS
from symfort.formula.spellings import GAP, ROW
from symfort.formula.tokens import WIDE, Token
from symfort.formula.tree import (
    ONE,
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
    kept_on_node,
    rewrite,
    symbols,
    ungrouped,
    walk,
)
from symfort.support import limits
from symfort.support.errors import ReadError

_CONSTANT_LETTERS = frozenset("jieaαπ")
_IN_LABELS = frozenset({*FONTS, *MARKS, GAP, r"\circ"})
_J = Symbol("j")
_RECIPROCALS = {"sec": "cos", "csc": "sin"}
_POSTFIXES = {"*": "conj", "T": "transpose", "t": "transpose", "H": "hermitian"}
_LABEL = re.compile(r"\(\w{1,3}\)|[-+±]|[^\W\d_]+\d?|[-+0]{2}|\d{3}")


def label(tokens: list[Token]) -> str:
    """An index as plain text, with fonts, braces and spaces left out."""
    if len(tokens) == 1 and tokens[0].text.isalnum():
        return tokens[0].text
    kept = (
        t.text
        for t in tokens
        if t.kind or not (t.text in "{}_^" or t.text in FONTS or t.text in MARKS or t.text == GAP)
    )
    return re.sub(r"[\s\\{}]", "", "".join(kept))


@kept_on_node
def is_numeric(node: Node) -> bool:
    if isinstance(node, Number | Symbol):
        return isinstance(node, Number)
    letters = all(s.name in _CONSTANT_LETTERS and not s.index for s in symbols(node))
    return letters and any(isinstance(part, Number) for part in walk(node))


def is_plain_number(node: Node) -> bool:
    return isinstance(node, Number) or (isinstance(node, Call) and isinstance(node.body, Number))


def is_imaginary_unit(node: Node) -> bool:
    return node == _J


def has_unit(node: Node) -> bool:
    return any(isinstance(part, Quantity) for part in walk(node))


def takes_unit(node: Node) -> bool:
    is_constant = isinstance(node, Symbol) and node.name in ("j", "π") and not node.index
    return is_constant or (is_numeric(node) and not has_unit(node))


def is_phasor(angle: Node, has_modulus: bool) -> bool:
    """Whether what follows an angle sign is a phasor, so that the sign takes its argument."""
    if isinstance(angle, Call) and angle.function != "conj":
        return False
    if isinstance(angle, Symbol):
        is_latin = angle.name[0].isascii() and angle.name[0].isalpha()
        return is_latin and (
            angle.name[0].isupper() or angle.name in ("j" if has_modulus else "jaiuvz")
        )
    parts = angle.children[:1] if isinstance(angle, Power) else angle.children
    if isinstance(angle, Sum | Product) and any(map(_is_angle, parts)):
        return False
    return isinstance(angle, Polar) or any(is_phasor(part, has_modulus) for part in parts)


def _is_angle(node: Node) -> bool:
    node = unsigned(node)
    if isinstance(node, Symbol):
        return node.name in ANGLE_LETTERS or node.name in "πt"
    return isinstance(node, Call) and node.function == "degrees"


def is_proper_fraction(node: Node) -> bool:
    if not isinstance(node, Fraction) or not all(isinstance(n, Number) for n in node.children):
        return False
    return 0 < (integer_value(node.first) or 0) < (integer_value(node.second) or 0)


def product_of(parts: list[Node], span: Span | None) -> Node:
    if len(parts) == 1:
        return parts[0]
    first, last = parts[0].span, parts[-1].span
    span = span or ((first[0], last[1]) if first and last else None)
    return Product(tuple(factor for part in parts for factor in factors(part)), span=span)


def sum_of(terms: list[Node], span: Span) -> Node:
    """A unit after a sum of numbers covers the whole sum, but 1 + 5 % is 1.05."""
    last = unsigned(terms[-1])
    if isinstance(last, Quantity) and last.unit == "%" and terms[:-1] == [ONE]:
        return Sum(tuple(terms), span=span)
    if isinstance(last, Quantity) and all(
        is_numeric(term) and not has_unit(term) for term in terms[:-1]
    ):
        bare = last.body if last is terms[-1] else Negative(last.body, span=terms[-1].span)
        return Quantity(Sum((*terms[:-1], bare), span=span), last.unit, span=span)
    return Sum(tuple(terms), span=span)


def call_of(name: str, body: Node, exponent: Node | None, span: Span) -> Node:
    if name == "diag" and isinstance(body, Matrix) and body.bracket == ",":
        return at(diagonal(body.parts), span)
    if exponent is not None and integer_value(exponent) == -1:
        if name in TRIGONOMETRIC:
            return Call(body, "arc" + name, span=span)
        return Opaque("an inverse function", span=span)
    node: Node = Call(body, _RECIPROCALS.get(name, name), span=span)
    if name in _RECIPROCALS:
        node = Fraction(ONE, node, span=span)
    return node if exponent is None else Power(Group(node), exponent, span=span)


def _on_last_symbol(node: Node, change: Callable[[Symbol], Node], span: Span) -> Node | None:
    """A script after `\\underline{aV}` or `[Z]` belongs to the last letter under the mark."""
    if isinstance(node, Symbol):
        return at(change(node), span)
    is_name = isinstance(node, Group) and (
        isinstance(node.body, Symbol) or (node.bracket in "[‖" and len(symbols(node)) == 1)
    )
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
    if isinstance(node, Symbol):
        labels = node.index + text, node.upper, node.primes
        return Symbol(node.name, *labels, node.mark, node.font, node.argument, span=span)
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
    if text in ("2", "3"):
        return _power(node, read(script, script[0]), span)
    if text in ("°", "circ", "o") and not isinstance(node, Symbol):
        return Call(node, "degrees", span=span)
    if text in ("°", "circ") and _is_angle(node):
        return node
    if text == "0" and isinstance(node, Number) and node.value > 10:
        return Call(node, "degrees", span=span)
    if any(t.text[1:].isalpha() and not t.kind and t.text not in _IN_LABELS for t in script):
        return _power(node, read(script, script[0]), span)
    is_exponential = isinstance(node, Symbol) and node.name == "e" and not node.index
    postfixes: list[str] = []
    script = (
        [t for t in script if t.text not in "{}" and t.text not in FONTS]
        if set(text) <= set("*THt'")
        else list(script)
    )
    is_scalar = isinstance(node, Number) or (isinstance(node, Symbol) and node.name.islower())
    if label(script) in ("-T", "-H") and not is_scalar:
        postfixes, script = [label(script)[1], "-"], []
    while script and not is_exponential:
        end = (
            -1
            if script[-1].text in ("'", "*") or label(script) in ("T", "H", "t", "*T", "-T", "*t")
            else 0
        )
        if not end and script[0].text not in ("'", "*"):
            break
        postfixes += reversed(label([script.pop(end)]))
    primes = postfixes.count("'")
    if primes:
        primed = _on_last_symbol(node, lambda s: replace(s, primes=s.primes + primes), span)
        node = primed or Opaque("a prime on an expression", span=span)
    if script:
        node = _raised(node, script, read, span)
    for postfix in reversed(postfixes):
        if postfix == "-":
            node = Power(node, Negative(ONE), span=span)
        elif postfix != "'":
            node = Call(node, _POSTFIXES[postfix], span=span)
    return node


def _raised(
    node: Node, script: list[Token], read: Callable[[list[Token], Token], Node], span: Span
) -> Node:
    text = label(script)
    if isinstance(node, Symbol) and not node.upper:
        is_constant = node.name in _CONSTANT_LETTERS and not node.index
        is_label = _LABEL.fullmatch(text) or text in ("0", "circ", "°")
        is_power = node.name.islower() and text in ("n", "m", "k", "p") and not node.index
        if is_label and not is_power and (not is_constant or text in "+-"):
            return replace(node, upper="0" if text in ("circ", "°") else text, span=span)
    if text in ("-", "+"):
        if isinstance(node, Number | Group):
            return Opaque("a sign as a superscript", span=span)
        raise ReadError("a sign alone is no exponent", script[0].start)
    return _power(node, read(script, script[0]), span)


def _power(node: Node, exponent: Node, span: Span) -> Node:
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
    if mark and isinstance(body, Symbol) and not body.mark:
        labels = body.index, body.upper, body.primes
        return Symbol(body.name, *labels, mark, body.font, body.argument, span=span)
    if mark == "dot" and isinstance(body, Group) and len(symbols(body)) > 1:
        return Opaque("a dot on an expression", span=span)
    if mark in ("bar", "check"):
        over_mark = any(s.mark for s in symbols(body)) and not (
            mark == "bar" and all(s.mark == "bar" for s in symbols(body))
        )
        is_expression = isinstance(body, Sum | Group | Fraction | Product | Matrix) or is_numeric(
            body
        )
        is_doubled = mark == "bar" and isinstance(body, Symbol) and body.mark == mark
        if over_mark or is_doubled or (is_expression and not isinstance(body, Power)):
            return Call(
                body if isinstance(body, Symbol | Group) else Group(body), "conj", span=span
            )

    def styled(part: Node) -> Node:
        if not isinstance(part, Symbol):
            return part
        name, own, font = part.name, part.mark, part.font if mark else FONTS[command]
        if mark and own and own != mark:  # of two marks, the one that is no phasor's joins the name
            joined, own = (mark, own) if own in ("underline", "vec") else (own, mark)
            name += ACCENTS[joined]
        elif mark == own == "underline" and part is body:  # twice underlined, it names a matrix
            own, font = "", "bold"
        else:
            own = mark or own
        return Symbol(
            name, part.index, part.upper, part.primes, own, font, part.argument, span=part.span
        )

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
                part.argument.replace(index, value),
            )

        return rewrite(ungrouped(body) if isinstance(ungrouped(body), Product) else body, put)

    return Group(Sum(tuple(map(term, values))), span=span)
