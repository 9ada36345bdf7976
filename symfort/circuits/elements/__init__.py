"""The kinds of element. Each is one file, with its keys, its checks, its branches in the sequence
networks, its glyph in the one-line diagram, and what a worked solution says of it."""

from symfort.circuits.elements.converter import Converter
from symfort.circuits.elements.coupling import Coupling
from symfort.circuits.elements.earthing import Earthing
from symfort.circuits.elements.line import Line
from symfort.circuits.elements.load import Load
from symfort.circuits.elements.motor import Motor
from symfort.circuits.elements.source import Source
from symfort.circuits.elements.three_winding import ThreeWinding
from symfort.circuits.elements.transformer import Transformer
from symfort.circuits.network import Equipment

# In the order of reading, so that a coupling finds its lines.
EQUIPMENT: tuple[type[Equipment], ...] = (
    Source,
    Transformer,
    ThreeWinding,
    Line,
    Coupling,
    Earthing,
    Load,
    Motor,
    Converter,
)
