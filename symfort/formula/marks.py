"""What the marks of a few formulas mean, by their symbols alone and never by what would be true.

A marked letter and the bare one are a phasor and its modulus, or a value and its conjugate. A
letter that is bare on some quantities and marked on others has only lost its mark.
"""

from collections import Counter
from collections.abc import Iterator, Sequence
from dataclasses import replace

from symfort.formula.arrays import (
    OF_MATRICES,
    bracketed_capitals,
    changes_of_basis,
    shared_brackets,
)
from symfort.formula.build import factors, unsigned
from symfort.formula.meaning import BOLD, Meaning, Name, angle_letters, is_bare, mark_of
from symfort.formula.notation import Notation
from symfort.formula.plain import plain
from symfort.formula.tree import (
    Call,
    Condition,
    Equation,
    Fraction,
    Matrix,
    Node,
    Number,
    Polar,
    Power,
    Product,
    Sum,
    Symbol,
    is_call,
    symbols,
    ungrouped,
    walk,
)

PHASOR_MARKS = frozenset({"underline", "bar", "dot", "vec", "tilde", BOLD})
PHASOR_LETTERS = frozenset("VUIEJZYS")
_SIGNALS = frozenset("VUIEvui")
_CONSTANTS = frozenset(map(Symbol, "aαije"))
_CURRENTS = (Symbol("i"), Power(Symbol("i"), Number("2")))
_OF_SCALARS = frozenset({"abs", "re", "im", "arg", "sqrt"})


def meanings(
    nodes: Sequence[Node], notation: Notation | None, premises: Sequence[Node] = ()
) -> list[Meaning]:
    """The meaning that is taken, and then its rivals. What a rival proves is not called wrong.

    `premises` are those of the nodes that are assumed.
    """
    found = _of_marks(nodes, notation)
    if own := (found[0].operators | found[0].imaginary) & _variable_letters(nodes, premises):
        changed = (
            replace(m, operators=m.operators - own, imaginary=m.imaginary - own) for m in found
        )
        found = [*changed, found[0]]
    if names := frozenset((s.name, s.index) for s in bracketed_capitals(nodes)):
        return [*(replace(meaning, matrices=names) for meaning in found), found[0]]
    return found


def _of_marks(nodes: Sequence[Node], notation: Notation | None) -> list[Meaning]:
    found = list(dict.fromkeys(symbol for node in nodes for symbol in symbols(node)))
    has_currents = any(s.name == "i" and (s.index or s.argument or s.font) for s in found)
    has_signs = any(s.upper in ("+", "-") for s in found)
    variables = angle_letters(nodes) | _compared_letters(nodes) | _bold_bases(nodes)
    letters = Meaning(
        operators=frozenset({notation.operator if notation else "a", "α"} - variables),
        imaginary=frozenset("j" if has_currents or Symbol("j") in found else "ij"),
        conjugate_marks=frozenset({"check", notation.conjugate if notation else "check"}),
        plain_marks=frozenset({notation.phasor} if notation else ()),
        digit_labels=frozenset(s.name for s in found if s.upper == "0" and not has_signs),
    )
    options = [letters]
    if any(s.font == BOLD for s in found) and BOLD not in letters.plain_marks:
        as_phasors = replace(letters, plain_marks=letters.plain_marks | {BOLD})
        if is_bold_a_phasor(nodes):
            options = [as_phasors]
        elif all(s.name in PHASOR_LETTERS | letters.operators for s in found if s.font == BOLD):
            options.append(as_phasors)
    chosen, *rivals = (_with_phasors(option, found) for option in options)
    if (
        any(s.mark == "bar" for s in found)
        and "bar" not in letters.conjugate_marks | letters.plain_marks
    ):
        marks = letters.conjugate_marks | {"bar"}
        conjugating = _with_phasors(replace(options[0], conjugate_marks=marks), found)
        if is_bar_a_conjugate(nodes):
            return [conjugating, *([] if _has_complex_twin(nodes) else [chosen]), *rivals]
        rivals.append(conjugating)
    if chosen.phasors:
        lost = {
            (s.name, s.index): chosen.phasors[s.name] for s in found if s.name in chosen.phasors
        }
        rivals.append(replace(chosen, moduli={**lost, **chosen.moduli}))
    return [chosen, *rivals]


def _variable_letters(nodes: Sequence[Node], premises: Sequence[Node]) -> set[str]:
    """The a of a + jb, the i of R i, and a letter that is defined as the a of a = N₁/N₂ is."""
    found = set()
    for part in (part for node in nodes for part in walk(node)):
        if isinstance(part, Sum):
            names = [set(factors(unsigned(term))) for term in part.parts]
            for real, imaginary in ("ab", "αβ"):
                if {Symbol(real)} in names and any(
                    {Symbol(x), Symbol(imaginary)} in names for x in "ij"
                ):
                    found.add(real)
        elif isinstance(part, Product) and part.parts[-1] in _CURRENTS:
            found |= {"i"} if getattr(part.parts[-2], "name", "") in ("R", "Z") else set()
    for name, value in (p.children for p in premises if isinstance(p, Equation)):
        if isinstance(name, Symbol) and is_bare(name) and _CONSTANTS.isdisjoint(symbols(value)):
            if not any(
                isinstance(part, Polar | Call | Power) and not symbols(part) for part in walk(value)
            ):
                found.add(name.name)
    return found


def _compared_letters(nodes: Sequence[Node]) -> set[str]:
    """A letter whose sort a premise gives is not the operator."""
    conditions = (node for node in nodes if isinstance(node, Condition) and node.sign != "≠")
    sides = (side for condition in conditions for side in condition.children)
    return {side.name for side in sides if isinstance(side, Symbol) and is_bare(side)}


def _bold_bases(nodes: Sequence[Node]) -> set[str]:
    """The 𝐚 of 𝐚⁻¹ 𝐙 𝐚 is a matrix."""
    changes = (pair for node in nodes for part in walk(node) for pair in changes_of_basis(part))
    return {base.name for base, _ in changes if isinstance(base, Symbol) and base.font == BOLD}


def _with_phasors(meaning: Meaning, found: Sequence[Symbol]) -> Meaning:
    """A dot on a small letter may be a derivative, so there it only makes another quantity."""
    marks = PHASOR_MARKS - meaning.conjugate_marks - ({BOLD} - meaning.plain_marks)
    marked = [
        s
        for s in found
        if mark_of(s) in marks
        and not (s.name.islower() and s.mark in ("dot", "tilde"))
        and not (is_bare(s) and s.name in meaning.operators | meaning.imaginary)
    ]
    usual: dict[str, str] = {}
    for (name, mark), _ in Counter((s.name, mark_of(s)) for s in marked).most_common():
        usual.setdefault(name, mark)
    bare = {(s.name, s.index) for s in found if not mark_of(s) and s.name in usual}
    moduli = {(s.name, s.index): mark_of(s) for s in marked[::-1] if (s.name, s.index) in bare}
    with_moduli = {name for name, _ in moduli}
    moduli = {name: usual[name[0]] for name in bare if name[0] in with_moduli} | moduli
    phasors = {name: usual[name] for name, index in bare if name not in with_moduli and index}
    return replace(meaning, moduli=moduli, phasors=phasors)


def _operands(nodes: Sequence[Node], functions: frozenset[str]) -> Iterator[Node]:
    for node in nodes:
        yield from (part.children[0] for part in walk(node) if is_call(part, *functions))


def _is_plainly_complex(node: Node) -> bool:
    is_turned = any(isinstance(part, Polar) or part == Symbol("j") for part in walk(node))
    return is_turned and not any(
        isinstance(part, Matrix) or is_call(part, "abs", "re", "im", "arg") for part in walk(node)
    )


def _given_complex_values(nodes: Sequence[Node]) -> Iterator[Symbol]:
    for node in nodes:
        if isinstance(node, Equation) and isinstance(node.first, Symbol):
            if _is_plainly_complex(node.second) and not any(map(mark_of, symbols(node.second))):
                yield node.first


def _has_complex_twin(nodes: Sequence[Node]) -> bool:
    """Whether a barred letter is plainly complex without its bar, and so is no modulus."""
    barred: set[Name] = {(s.name, s.index) for n in nodes for s in symbols(n) if s.mark == "bar"}
    inside = (ungrouped(x) for x in _operands(nodes, _OF_SCALARS - {"sqrt"}))
    mirrored = (symbols(x) for x in _operands(nodes, frozenset({"conj"})))
    unmarked = (s for group in mirrored if not any(map(mark_of, group)) for s in group)
    twins = (*_given_complex_values(nodes), *inside, *unmarked)
    return any(isinstance(s, Symbol) and not s.mark and (s.name, s.index) in barred for s in twins)


def is_bar_a_conjugate(nodes: Sequence[Node]) -> bool:
    found = {symbol for node in nodes for symbol in symbols(node)}
    barred = [symbol for symbol in found if symbol.mark == "bar"]
    if _has_complex_twin(nodes):
        return True
    if all(s.name.islower() and not s.index for s in barred):
        return any(replace(s, mark="") in found for s in barred)
    if any(isinstance(x, Symbol) for x in _operands(nodes, frozenset({"conj"}))):
        return False
    for part in (part for node in nodes for part in walk(node) if isinstance(part, Product)):
        inside = map(ungrouped, map(unsigned, part.parts))
        marks = [f.mark for f in inside if isinstance(f, Symbol) and f.name in _SIGNALS]
        if sorted(marks) == ["", "bar"]:
            return True
    return False


def is_bold_a_phasor(nodes: Sequence[Node]) -> bool:
    """Whether bold letters do what only single values can, and nothing that only matrices can."""

    def is_bold(node: Node) -> bool:
        node = ungrouped(node.children[0] if is_call(node, "conj") else node)
        return isinstance(node, Symbol) and node.font == BOLD

    def has_bold(node: Node) -> bool:
        return any(symbol.font == BOLD for symbol in symbols(node))

    parts = [part for node in nodes for part in walk(node)]
    equated = [p for p in parts if isinstance(p, Equation) and has_bold(p)]
    if any(map(has_bold, _operands(nodes, OF_MATRICES))) or any(
        isinstance(side, Matrix) and not has_bold(side) for p in equated for side in walk(p)
    ):
        return False
    if any(_multiplies_names(p) for p in parts if isinstance(p, Product)):
        return any(map(has_bold, _operands(nodes, frozenset({"arg"})))) or any(
            isinstance(p, Polar) for p in parts
        )
    signs = [
        *_operands(nodes, _OF_SCALARS),
        *(p.second for p in parts if isinstance(p, Fraction)),
        *(entry for p in parts if isinstance(p, Matrix) for entry in p.parts),
        *_given_complex_values(nodes),
    ]
    in_products = (
        [f for f in factors(p) if is_bold(f) and symbols(f)[0].name in _SIGNALS] for p in parts
    )
    if any(map(has_bold, signs)) or any(len(signals) > 1 for signals in in_products):
        return True
    bold = [s for node in nodes for s in symbols(node) if is_bold(s) and s.name not in "aαj"]
    is_inverted = any(isinstance(p, Power) and set(symbols(p.first)) & set(bold) for p in parts)
    has_labels = all(len(s.index) == 1 and s.name in PHASOR_LETTERS for s in bold)
    return has_labels and not is_inverted and any(s.name in _SIGNALS for s in bold)


def _multiplies_names(product: Product) -> bool:
    """Two bold capitals, of which one is no letter of a phasor."""
    names = [p.name for p in product.parts if isinstance(p, Symbol) and p.font == BOLD]
    capitals = set(filter(str.isupper, names))
    return len(capitals) > 1 and not capitals <= PHASOR_LETTERS


def in_words(meaning: Meaning, nodes: Sequence[Node]) -> list[str]:
    """The reading that was taken of the marks in these neutral trees."""
    found = list(dict.fromkeys(symbol for node in nodes for symbol in symbols(node)))
    said = [
        f"a {m} is the conjugate"
        for m in ("bar",)
        if m in meaning.conjugate_marks and any(s.mark == m for s in found)
    ]
    if Symbol("i") in found and "i" in meaning.imaginary:
        said.append("i is the imaginary unit")
    if BOLD in meaning.plain_marks and any(s.font == BOLD for s in found):
        said.append("bold type marks a phasor")
    shared = [s for group in shared_brackets(nodes).values() if group[1:] for s in group]
    doubtful = {*bracketed_capitals(nodes), *(s for s in shared if not s.index)}
    if any((s.name, s.index) not in meaning.matrices for s in doubtful):
        said.append("the capitals that share a bracket are single values")
    for symbol in (s for s in found if not mark_of(s) and s.name in meaning.phasors):
        if (symbol.name, symbol.index) not in meaning.moduli:
            mark = meaning.phasors[symbol.name]
            marked = replace(symbol, font=mark) if mark == BOLD else replace(symbol, mark=mark)
            said.append(f"{plain(symbol)} is {plain(marked)} without its mark")
    return said
