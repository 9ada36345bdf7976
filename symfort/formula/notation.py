"""How a course writes the subject. Only `Notation` turns roles into labels and back."""

import os
import re
from collections.abc import Mapping, Sequence
from dataclasses import dataclass, fields, replace
from pathlib import Path
from typing import Any

from symfort.formula.tree import Node, Symbol, rewrite
from symfort.support.errors import InputError, KindError, unknown
from symfort.support.messages import say, spoken

Labels = tuple[str, str, str]
SEQUENCE_NAMES = ("zero", "positive", "negative")
SEQUENCE_TITLES = (say("zero sequence"), say("positive sequence"), say("negative sequence"))
SETTINGS_FILE = "symfort.toml"

_MARKS = ("none", "underline", "bar", "dot", "vec", "tilde", "bold")
_CHOICES = {
    "operator": ("α", "a", "h"),
    "phasor": _MARKS,
    "conjugate": ("star", "check", "bar"),
    "scaling": ("1/3", "1/sqrt3"),
    "position": ("subscript", "superscript"),
    "voltage": ("V", "U"),
    "impedance": ("phasor", *_MARKS),
    "decimal": ("language", "point", "comma"),
}
_SPELLINGS = {"alpha": "α", r"\alpha": "α", "1/√3": "1/sqrt3", "1/sqrt(3)": "1/sqrt3", "*": "star"}
_SPELLINGS |= {"overline": "bar", "": "none"}
_LABEL = re.compile(r"[A-Za-z0-9]{1,4}|\([A-Za-z0-9]\)|[-+]")


@dataclass(frozen=True)
class Notation:
    """The letters, labels, marks and scaling of a course.

    `sequences` holds the labels of the zero, positive and negative sequence, and `order` the
    same labels as they stand in a matrix. `Notation.named` starts from a preset.

    >>> import symfort as sf
    >>> sf.Notation.named("012", order="1,2,0").order
    ('1', '2', '0')
    """

    operator: str = "α"
    phases: Labels = ("1", "2", "3")
    sequences: Labels = ("0", "d", "i")
    order: tuple[str, ...] = ()
    position: str = "subscript"
    phasor: str = "none"
    conjugate: str = "star"
    scaling: str = "1/3"
    voltage: str = "V"
    impedance: str = "phasor"
    decimal: str = "language"

    def __post_init__(self) -> None:
        for part, choices in _CHOICES.items():
            given = getattr(self, part)
            value = _SPELLINGS.get(given, given) if isinstance(given, str) else given
            if value not in choices:
                raise InputError(unknown(part, given, choices))
            object.__setattr__(self, part, value)
        for part in ("phases", "sequences", "order"):
            object.__setattr__(self, part, _labels(part, getattr(self, part) or self.sequences))
        if set(self.order) != set(self.sequences):
            labels = ", ".join(self.sequences)
            raise InputError(f"order: must arrange {labels}, but got {', '.join(self.order)}")
        if self.position == "subscript" and set(self.phases) & set(self.sequences):
            shared = min(set(self.phases) & set(self.sequences))
            raise InputError(f"phases and sequences must differ, but both have {shared!r}")
        if self.phasor == self.conjugate:
            raise InputError("phasor and conjugate must differ, but both are 'bar'")
        if self.impedance == self.conjugate:
            raise InputError("impedance and conjugate must differ, but both are 'bar'")

    @classmethod
    def named(cls, name: str = "odi", **parts: Any) -> "Notation":
        """The preset `odi`, `012`, `pm0` or `iec`, with any of its parts changed."""
        if name not in PRESETS:
            raise InputError(unknown("notation", name, PRESETS))
        for part in parts:
            if part not in PARTS:
                raise InputError(unknown("part of a notation", part, PARTS))
        preset = PRESETS[name]
        if "sequences" in parts and "order" not in parts:
            labels = _labels("sequences", parts["sequences"])
            parts["order"] = tuple(labels[role] for role in matrix_order(preset))
        return replace(preset, **parts)


def _labels(part: str, given: object) -> Labels:
    labels = given
    if isinstance(given, str):
        text = given.replace("−", "-").strip()
        labels = re.split(r"[,;\s]+", text) if re.search(r"[,;\s]", text) else list(text)
    if isinstance(labels, Sequence) and len(labels) == 3:
        first, second, third = map(str, labels)
        if len({first, second, third}) == 3 and all(map(_LABEL.fullmatch, (first, second, third))):
            return first, second, third
    raise InputError(f"{part}: must be three different short labels, but got {given!r}")


ODI = Notation()
PRESETS = {
    "odi": ODI,
    "012": Notation("a", ("a", "b", "c"), ("0", "1", "2")),
    "pm0": Notation("α", ("a", "b", "c"), ("0", "+", "-"), position="superscript"),
    "iec": Notation(
        "a", ("L1", "L2", "L3"), ("(0)", "(1)", "(2)"), ("(1)", "(2)", "(0)"), phasor="underline"
    ),
}
PARTS = tuple(field.name for field in fields(Notation))


def as_notation(given: "Notation | str | None") -> Notation:
    if given is None or isinstance(given, str):
        return Notation.named(given or "odi")
    if not isinstance(given, Notation):
        raise KindError(f"notation: must be a name or a Notation, but got {given!r}")
    return given


def with_decimal_sign(notation: Notation) -> Notation:
    """With that of the language spoken, unless the notation has its own."""
    is_comma = notation.decimal == "language" and spoken().decimal_comma
    return replace(notation, decimal="comma") if is_comma else notation


def matrix_order(notation: Notation) -> tuple[int, ...]:
    """The roles of the sequences, as they stand in a matrix."""
    return tuple(notation.sequences.index(label) for label in notation.order)


def phase_symbol(notation: Notation, letter: str, k: int) -> Symbol:
    return Symbol(letter, notation.phases[k % 3])


def sequence_symbol(notation: Notation, letter: str, role: int, index: str = "") -> Symbol:
    """`index` names the element or the place, as the g in Z_g0."""
    label = notation.sequences[role]
    if notation.position == "superscript":
        return Symbol(letter, index, label)
    return Symbol(letter, index + "," * (len(index) > 1) + label)


def translate(node: Node, notation: Notation) -> Node:
    """Relabel a formula that is written in `odi`."""
    if notation == ODI:
        return node

    def relabel(part: Node) -> Node:
        if not isinstance(part, Symbol) or not 0 < len(part.index) < 3:
            return part
        if (
            len(part.index) == 2
            and part.index[1] in ODI.sequences
            and part.index[0] not in "0123di"
        ):
            role = ODI.sequences.index(part.index[1])
            labelled = sequence_symbol(notation, part.name, role, part.index[0])
            return replace(part, index=labelled.index, upper=labelled.upper)
        if all(label in ODI.phases for label in part.index):
            index = "".join(notation.phases[ODI.phases.index(label)] for label in part.index)
            return replace(part, index=index)
        if all(label in ODI.sequences for label in part.index):
            text = "".join(notation.sequences[ODI.sequences.index(x)] for x in part.index)
            above = notation.position == "superscript"
            return replace(part, index="", upper=text) if above else replace(part, index=text)
        if part.index in (*notation.phases, *notation.sequences):
            return replace(part, index=part.index.swapcase())  # Z_n is no longer the neutral's
        return part

    return rewrite(node, relabel)


def from_settings(settings: Mapping[str, Any]) -> Notation:
    parts = dict(settings)
    return Notation.named(parts.pop("notation", "odi"), **parts)


def find_settings(folder: Path) -> dict[str, Any]:
    """The notation that the nearest `symfort.toml` sets, in the folder or above it."""
    path = _settings_file(folder)
    return {k: v for k, v in _read_settings(path).items() if k != "ignore"} if path else {}


def find_ignored(folder: Path) -> tuple[Path | None, list[str]]:
    """That file, and the rules of the checker that it turns off."""
    path = _settings_file(folder)
    names = _read_settings(path).get("ignore", []) if path else []
    return path, [names] if isinstance(names, str) else names


def _settings_file(folder: Path) -> Path | None:
    folder = Path(os.path.abspath(folder))  # or `..` would lead back to the current folder
    paths = (parent / SETTINGS_FILE for parent in (folder, *folder.parents))
    return next(filter(os.path.isfile, paths), None)


def _read_settings(path: Path) -> dict[str, Any]:
    from symfort.support.tables import read_table  # most folders have no settings to parse

    settings = read_table(path)
    version = settings.pop("version", 1)
    try:
        if str(version) != "1":
            raise InputError(f"version: this release reads version 1, but got {version!r}")
        for key, value in settings.items():
            if key not in (*PARTS, "notation", "ignore"):
                raise InputError(unknown("key", key, ("notation", *PARTS, "ignore")))
            if key == "ignore":
                if not isinstance(value, list | str) or not all(isinstance(v, str) for v in value):
                    raise InputError(
                        f"ignore: must be a list of rules in quotes, but got {value!r}"
                    )
            elif key in ("phases", "sequences", "order"):
                _labels(key, value)
            elif not isinstance(value, str):
                raise InputError(f"{key}: must be text in quotes, but got {value!r}")
            else:
                from_settings({key: value})
    except InputError as error:
        raise InputError(f"{path}: {error}") from None
    return settings


def merged_settings(stored: Mapping[str, Any], flags: Mapping[str, Any]) -> dict[str, Any]:
    """Flags win. A preset given as a flag sets the stored parts aside too."""
    return dict(flags) if "notation" in flags else {**stored, **flags}
