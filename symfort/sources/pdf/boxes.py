"""The one shape of everything on a page, from a glyph to a whole matrix."""

from collections.abc import Callable, Iterable, Sequence
from dataclasses import dataclass
from typing import Literal

from symfort.sources.transcripts import Area

Kind = Literal[
    "letter", "word", "digit", "sign", "accent", "tall", "big", "brace", "built",
    "rule", "post", "slant", "drawing", "shade", "picture",
]  # fmt: skip
Style = Literal["upright", "italic", "math", "bold", "code"]

UNKNOWN = "\ufffd"
AXIS = 0.25  # the height of a fraction's bar above the baseline; lengths are in ems
SMALLER = 0.92  # a script is at most this share of the size of its base
TEXT_STYLE, DISPLAY_STYLE = 1.14, 1.363  # between the baselines of a fraction; rows have 1.2
THIN_SPACE, WORD_SPACE, QUAD = 0.125, 0.19, 0.8

LINKS = frozenset("=≈≡≃≅≔≜≝≐≒")
ARROWS = frozenset("⇒⇔⟹⟺→⟶↔⟷←⇐⟵∴↦")
RELATIONS = LINKS | ARROWS | frozenset("≠<>≤≥≪≫⩽⩾∼∝∈")
OPERATORS = frozenset("+−±∓·×÷/∥")
OPENERS, CLOSERS = frozenset("([{⟨⌊⌈"), frozenset(")]}⟩⌋⌉")
PUNCTUATION = frozenset(",.;:")


@dataclass(slots=True, eq=False)
class Box:
    """`left` and `right` are where the pen starts and stops; `bottom` and `top` bound the ink.

    A `post` is an upright rule, and a `shade` a filled shape. What is `built` has LaTeX for its
    `text`. A box that `is_centred` hangs on the axis, and its baseline is only an estimate.
    """

    kind: Kind
    text: str
    left: float
    bottom: float
    right: float
    top: float
    baseline: float = 0.0
    size: float = 0.0
    style: Style = "upright"
    is_centred: bool = False
    sub: str = ""
    sup: str = ""
    doubt: str = ""

    @property
    def width(self) -> float:
        return self.right - self.left

    @property
    def height(self) -> float:
        return self.top - self.bottom

    @property
    def x(self) -> float:
        return (self.left + self.right) / 2

    @property
    def y(self) -> float:
        return (self.bottom + self.top) / 2

    @property
    def axis(self) -> float:
        return self.baseline + AXIS * self.size

    @property
    def area(self) -> Area:
        return self.left, self.bottom, self.right, self.top

    def meets(self, other: "Box", beside: float = 0.0, above: float = 0.0) -> bool:
        """Whether the two overlap, once this one has grown by these margins."""
        return (
            self.bottom - above < other.top
            and other.bottom < self.top + above
            and self.left - beside < other.right
            and other.left < self.right + beside
        )

    def holds(self, other: "Box", margin: float = 0.0) -> bool:
        return (
            self.left - margin <= other.left
            and other.right <= self.right + margin
            and self.bottom - margin <= other.bottom
            and other.top <= self.top + margin
        )

    def centre_on(self, axis: float) -> "Box":
        self.baseline, self.is_centred = axis - AXIS * self.size, True
        return self


def around(parts: Sequence[Box], text: str = "", like: Box | None = None, doubt: str = "") -> Box:
    """One box for several, set as `like` is. It inherits their doubts."""
    like = like or parts[0]
    return Box(
        "built",
        text,
        min([part.left for part in parts]),
        min([part.bottom for part in parts]),
        max([part.right for part in parts]),
        max([part.top for part in parts]),
        like.baseline,
        like.size,
        "math",
        like.is_centred,
        doubt=doubt or first_doubt(parts),
    )


def first_doubt(parts: Iterable[Box]) -> str:
    return next((part.doubt for part in parts if part.doubt), "")


def run_before(boxes: Sequence[Box], k: int, belongs: Callable[[Box], bool]) -> int:
    """Where the unbroken run that ends just before `k` starts."""
    while k and belongs(boxes[k - 1]):
        k -= 1
    return k


def run_after(boxes: Sequence[Box], k: int, belongs: Callable[[Box], bool]) -> int:
    """Where the unbroken run that starts just after `k` ends."""
    k += 1
    while k < len(boxes) and belongs(boxes[k]):
        k += 1
    return k
