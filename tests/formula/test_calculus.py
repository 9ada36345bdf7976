import mpmath
import pytest

from symfort.formula import tree
from symfort.formula.calculus import worked_out
from symfort.formula.latex import latex
from symfort.formula.marks import meanings
from symfort.formula.reader import parse_expression, read_equations

POINT = {"t": 0.7, "x": 0.4, "ω": 1.3, "T": 2.1, "θ": 0.5, "φ": 0.9, "τ": 1.7, "n": 2.5}
CONSTANTS = {"j": 1j, "e": mpmath.e, "pi": mpmath.pi}
FUNCTIONS = {"arctan": mpmath.atan, "degrees": mpmath.radians}


def as_written(source):
    neutral = parse_expression(source)
    return meanings([neutral], None)[0].apply(neutral)


def value(node, at):
    """The value by mpmath, which differentiates and integrates numerically."""
    if isinstance(node, tree.Derivative | tree.Integral):
        body, variable, *ends = node.children

        def curve(place):
            return value(body, at | {variable.name: place})

        if ends:
            return mpmath.quad(curve, mpmath.linspace(*(value(end, at) for end in ends), 4))
        return mpmath.diff(curve, at[variable.name])
    parts = [value(child, at) for child in node.children]
    match node:
        case tree.Symbol(name=name):
            return at.get(name, ord(name) / 50)
        case tree.Number(digits=digits):
            return mpmath.mpf(digits)
        case tree.Constant(name=name):
            return CONSTANTS[name]
        case tree.Call(function=name):
            return (FUNCTIONS.get(name) or getattr(mpmath, name))(parts[0])
        case tree.Negative():
            return -parts[0]
        case tree.Fraction():
            return parts[0] / parts[1]
        case tree.Power():
            return parts[0] ** parts[1]
    return mpmath.fprod(parts) if isinstance(node, tree.Product) else mpmath.fsum(parts)


def has_calculus(node):
    return any(isinstance(part, tree.Derivative | tree.Integral) for part in tree.walk(node))


@pytest.mark.parametrize(
    "source",
    [
        r"L \frac{d}{dt}(I \sin(\omega t + \varphi))",
        r"\frac{\mathrm{d}}{\mathrm{d}t} \hat u \cos\omega t",
        r"1 - \frac{d}{dt}(E - E e^{-t/\tau})",
        r"\frac{d^2}{dt^2}(t^3 e^{j\omega t})",
        r"\frac{d}{dx}\left(\frac{x^2 - 1}{R + x^{-2}}\right)",
        r"\frac{d}{dx}(x^n - \sqrt{1 + x^2} + \ln x \tan x)",
        r"\dv{x}(\arctan(2x) + \cosh x \sinh x - \cos^3 x)",
        r"\frac1T \int_0^T V \cos(\omega t + \theta) I \cos(\omega t - 30^\circ) \, dt",
        r"\frac{\omega}{2\pi} \int_0^{2\pi/\omega} (A + B \sin 3\omega t)^2 \, dt",
        r"\int_{-\pi/2}^{\pi} \sin^3 x \cos(x/2) \, dx",
        r"\int_0^T -\sin\left(\frac{2\pi t}{T}\right) \sin(\varphi - 2\pi t/T) \, dt",
        r"\int_1^2 \frac{e^{-j\omega t} \sin\omega t}{R} \, dt",
        r"\int_0^t \cos(2.5 t) \, dt",
        r"\int_1^T 3 \, dt",
    ],
)
def test_what_is_worked_out_agrees_with_mpmath(source):
    node = as_written(source)
    result = worked_out(node)
    assert has_calculus(node)
    assert not has_calculus(result)
    assert abs(value(result, POINT) - value(node, POINT)) < 1e-9
    assert abs(value(as_written(latex(node)), POINT) - value(node, POINT)) < 1e-9


def test_the_variable_may_be_a_product():
    mean = worked_out(as_written(r"\frac{1}{\pi} \int_0^\pi \sin(\omega t) \, d(\omega t)"))
    assert abs(value(mean, {}) - 2 / mpmath.pi) < 1e-12


@pytest.mark.parametrize(
    "source",
    [
        r"\frac{di}{dt}",
        r"\frac{dV}{dt}",
        r"\frac{d\alpha}{dt}",
        r"\frac{d}{dt}(t i)",
        r"\frac{d}{dt}(U(t) \cos\omega t)",
        r"\frac{d}{dt}\cos(\omega t + \theta)",
        r"\frac{d}{dt}(\psi e^{j\omega t})",
        r"\frac{d}{dx}(x y)",
        r"\frac{d}{dx}|x|",
        r"\int_0^T V \, dt",
        r"\int_0^T u \cos\omega t \, dt",
        r"\int_0^T t \cos\omega t \, dt",
        r"\int_0^T \cos(t^2) \, dt",
        r"\int_0^T \cos\omega_1 t \cos\omega_2 t \, dt",
        r"\int_0^{2\pi} \cos k x \, dx",
        r"\int_0^{180} \sin x \, dx",
        r"\int_0^\infty \sin x \, dx",
        r"\int_0^\pi t \sin(\omega t) \, d(\omega t)",
    ],
)
def test_all_else_stays(source):
    node = as_written(source)
    assert has_calculus(node)
    assert worked_out(node) == node


def test_a_capital_that_the_formula_differentiates_is_no_constant():
    (link,) = read_equations(r"\frac{d}{dt}(V e^{jt}) = (\frac{dV}{dt} + jV) e^{jt}")
    assert worked_out(link) == link
