"""Feeds atheris's inputs to the formula reader and to each kind of document and study.

    python fuzz/readers.py [libFuzzer's options, such as -max_total_time=300]

Any exception but symfort's own is a crash. libFuzzer's `-timeout` catches a hang.
"""

import contextlib
import json
import random
import sys
from pathlib import Path

from print_inputs import docx_of, pdf_of, spoilt

from symfort.checker.options import Options
from symfort.checker.question import judge
from symfort.checker.run import check_printed, check_text
from symfort.circuits.quantities import stored_value
from symfort.reports.formats import check_report
from symfort.reports.verdicts import verdicts_data
from symfort.support.errors import SymfortError
from symfort.support.files import TextFile

KINDS = 10

# Most bytes stand for a whole piece of mathematics, so that inputs get past the tokeniser.
PIECES = r"""
    = = = = + + - - a a^2 \alpha j 0 1 2 3 0.5 1,25 230 120^\circ V_a V_b V_c V_0 V_1 V_2 I_a I_b
    I_c I_0 I_1 I_2 Z Z_0 Z_1 Z_{ab} V_{ab} E x \theta \pi e^{ ( ( ) ) { { } } [ ] | \| ^ _ ^* ' ,
    ; / \frac{ }{ \sqrt \sqrt{3} \cdot \angle \infty \approx \Rightarrow \neq \parallel \cos
    \Re \det
    \sum_{k=1}^3 \bar \underline \mathbf{A} \mathbf{V} ^{-1} ^T \left( \right) \left| \right| & \\
    \quad \text{ \text{kV} \Omega \% \SI{ \begin{bmatrix} \end{bmatrix} \begin{align} \end{align}
    \begin{bmatrix}V_a\\V_b\\V_c\end{bmatrix} \begin{cases} \begin{array} \end{array} \dots \pm :=
    \begin{bmatrix}1&1&1\\1&a^2&a\\1&a&a^2\end{bmatrix} \newcommand{\m}[1]{ \m #1 \def\m \let\m
    \section{ \input{ \label{ \boxed{ \overset $ $$ \[ \] % <!-- --> ``` :math:` ` symfort:assume
    symfort:ignore diag( \ln \max 10^{ ° ^{230} )^{230} ^{999} ^{-999} 33^{190}
""".split()  # noqa: SIM905
PIECES += ["\n", "\n\n", "\n# T\n", "$$\n\n$$", "$$\n\n$$", "\n.. math::\n\n   "]


def text_of(data: bytes) -> str:
    return "".join(
        PIECES[byte] + " " if byte < len(PIECES) else chr(32 + byte - len(PIECES)) for byte in data
    )


def _check(name: str, text: str) -> None:
    report = check_text(Path(name), TextFile(text), Options())
    for format in ("text", "sarif", "tex"):
        check_report([report], format)


def read_one(data: bytes) -> None:
    if not data:
        return
    kind = data[0] % KINDS
    text = data[1:].decode(errors="replace") if data[0] > 223 else text_of(data[1:])
    with contextlib.suppress(SymfortError):
        if kind >= 8:
            name, made = ("fuzz.pdf", pdf_of) if kind == 8 else ("fuzz.docx", docx_of)
            whole = made(data[1:])
            whole = spoilt(whole, data[1:]) if data[0] > 223 else whole
            check_report([check_printed(Path(name), whole, Options())], "text")
        elif kind < 2:
            formula, *given = text.split(";")
            verdicts_data(formula, *judge(formula, given))
        elif kind == 2:
            stored_value(text)
        elif kind == 3:
            _check("fuzz.ipynb", json.dumps({"cells": [{"cell_type": "markdown", "source": text}]}))
        elif kind == 4:
            _check("fuzz.rst", f".. math::\n\n   {text}")
        else:
            _check("fuzz.tex" if kind == 5 else "fuzz.md", f"$${text}$$")


def seeded_input(seed: int) -> bytes:
    rng = random.Random(seed)
    reach = rng.choice([45, 70, len(PIECES)])
    return bytes([rng.randrange(8), *(rng.randrange(reach) for _ in range(rng.randint(1, 14)))])


def seeded_print(seed: int) -> bytes:
    """For the two kinds in print. One in five is then spoilt."""
    rng = random.Random(seed)
    first = 8 + seed % 2 + 220 * (seed % 5 == 0)
    return bytes([first]) + rng.randbytes(rng.randint(4, 120))


if __name__ == "__main__":
    import atheris

    atheris.instrument_all()
    atheris.Setup([sys.argv[0], "-timeout=10", "-max_len=160", *sys.argv[1:]], read_one)
    atheris.Fuzz()
