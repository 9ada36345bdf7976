"""α in each printer of code that SymPy has. The code is read back as Python, and run."""

import cmath
import ctypes
import importlib
import pkgutil
import re
import shutil
import subprocess

import pytest
import sympy
from numeric import ALPHA
from sympy.printing.codeprinter import CodePrinter

from symfort import SymfortError, alpha

x = sympy.Symbol("x")
CASES = [
    (x * alpha, 2 * ALPHA),
    (x - alpha, 2 - ALPHA),
    (x * alpha**2, 2 * ALPHA**2),
    (x / (x + alpha), 2 / (2 + ALPHA)),
    ((x + alpha) ** 3, (2 + ALPHA) ** 3),
    (alpha**x, ALPHA**2),
]
AS_PYTHON = {
    r"\n\s*@ ?": "", r"(?<=\d)(d0|_f64)": "", r"\.\*": "*", r"\./|//": "/", r"\.?\^": "**",
    r"\b1i\b": "1j", r"^numexpr.evaluate\('(.*)'.*": r"\1", r"\((\w+) as f64\)": r"\1",
    r"\b(\d+)\.sqrt\(\)": r"sqrt(\1)", r"\.pow[if]\(": "**(", r"\.recip\(\)": "**(-1)",
    r"std::|\b(?:[A-Za-z]+\.)+": "",
}  # fmt: skip
NAMES = {
    "x": 2, "I": 1j, "im": 1j, "sqrt": cmath.sqrt, "cmplx": complex, "cpow": pow, "mpf": float,
    "mpi": lambda text: float(sympy.Rational(text)),
}  # fmt: skip


def code_printers():
    for module in pkgutil.iter_modules(sympy.printing.__path__):
        if module.name not in ("tests", "theanocode", "aesaracode"):  # these two build graphs
            importlib.import_module(f"sympy.printing.{module.name}")
    found, pending = set(), [CodePrinter]
    while pending:
        pending += (children := pending.pop().__subclasses__())
        found.update(children)
    return sorted(found, key=lambda printer: printer.__name__)


@pytest.mark.parametrize("printer", code_printers())
def test_alpha_keeps_its_value(printer):
    for expression, expected in CASES:
        code = printer().doprint(expression).strip()
        for pattern, python in AS_PYTHON.items():
            code = re.sub(pattern, python, code)
        assert eval(code, dict(NAMES)) == pytest.approx(expected, rel=1e-12), code


def test_the_printers_are_found():
    names = {printer.__name__ for printer in code_printers()}
    assert {"OctaveCodePrinter", "C99CodePrinter", "RustCodePrinter", "SciPyPrinter"} <= names


@pytest.mark.parametrize("module", ["math", "cmath", "numpy", "mpmath", "sympy"])
@pytest.mark.parametrize("cse", [False, True])
def test_lambdify_keeps_the_value(module, cse):
    expressions, expected = zip(*CASES, strict=True)
    found = sympy.lambdify(x, list(expressions), module, cse=cse)(2)
    assert list(map(complex, found)) == pytest.approx(expected)


@pytest.mark.skipif(not shutil.which("cc"), reason="needs a C compiler")
def test_compiled_c_keeps_the_imaginary_part(tmp_path):
    cases = [*CASES, (abs(x + alpha), 3**0.5), (sympy.exp(x * alpha), cmath.exp(2 * ALPHA))]
    values = ", ".join(sympy.ccode(expression) for expression, _ in cases)
    (tmp_path / "a.c").write_text(
        "#include <complex.h>\n#include <math.h>\n"
        f"double part(int k) {{ double x = 2; double complex z[] = {{{values}}};"
        "return k % 2 ? cimag(z[k / 2]) : creal(z[k / 2]); }"
    )
    subprocess.run(["cc", "-shared", "-fPIC", "a.c", "-o", "a.so", "-lm"], cwd=tmp_path, check=True)
    part = ctypes.CDLL(str(tmp_path / "a.so")).part
    part.restype = ctypes.c_double
    found = [complex(part(2 * k), part(2 * k + 1)) for k in range(len(cases))]
    assert found == pytest.approx([expected for _, expected in cases])


def test_c_without_alpha_is_unchanged():
    assert sympy.ccode(sympy.sin(x) ** 3) == "pow(sin(x), 3)"


def test_what_cannot_be_printed_is_refused():
    with pytest.raises(SymfortError, match="no complex numbers"):
        sympy.smtlib_code(sympy.Eq(x, alpha), log_warn=lambda _: None)
    with pytest.raises(SymfortError, match="C has no erf"):
        sympy.ccode(sympy.erf(x * alpha))


def test_mathml():
    assert "<alpha>" not in sympy.mathml(x * alpha)
    assert sympy.mathml(alpha, printer="presentation") == "<mi>&#945;</mi>"
