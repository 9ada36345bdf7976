"""Plain NumPy values of trees. It shares no arithmetic with the package."""

from functools import reduce

import numpy as np

from symfort.formula import tree

ALPHA = np.exp(2j * np.pi / 3)
S = np.array([[1, 1, 1], [1, ALPHA**2, ALPHA], [1, ALPHA, ALPHA**2]])

_CONSTANTS = {"alpha": ALPHA, "j": 1j, "e": np.e, "pi": np.pi}
_FUNCTIONS = {
    "conj": np.conj, "abs": np.abs, "re": np.real, "im": np.imag, "cos": np.cos, "sin": np.sin,
    "sqrt": lambda z: np.sqrt(complex(z)), "degrees": lambda z: z * np.pi / 180, "arg": np.angle,
    "det": np.linalg.det, "transpose": np.transpose,
    "adj": lambda m: np.linalg.inv(m) * np.linalg.det(m),
}  # fmt: skip


def _times(a, b):
    return a @ b if np.ndim(a) == np.ndim(b) == 2 else a * b


def value(node, at):
    parts = [value(child, at) for child in node.children]
    match node:
        case tree.Symbol():
            return at[node]
        case tree.Number():
            return float(node.digits)
        case tree.Constant():
            return _CONSTANTS[node.name]
        case tree.Sum():
            return sum(parts)
        case tree.Product():
            return reduce(_times, parts)
        case tree.Negative():
            return -parts[0]
        case tree.Fraction():
            return parts[0] / parts[1]
        case tree.Power() if np.ndim(parts[0]) == 2:
            return np.linalg.matrix_power(parts[0], int(parts[1]))
        case tree.Power():
            return complex(parts[0]) ** parts[1]
        case tree.Call():
            return _FUNCTIONS[node.function](parts[0])
        case tree.Matrix():
            return np.array(parts, complex).reshape(-1, node.columns)
        case tree.Polar():
            return parts[0] * np.exp(1j * parts[1])
        case tree.Parallel():
            return 1 / sum(1 / part for part in parts)
        case tree.Quantity():
            return parts[0] * {"k": 1000, "%": 0.01}.get(node.unit[0], 1)
        case tree.Equation():
            return np.ravel(parts[0] - parts[1])
    assert isinstance(node, tree.Group)
    return parts[0]


def holds(equation, at, tolerance=1e-7):
    size = max(np.max(np.abs(value(side, at))) for side in equation.children)
    return np.max(np.abs(value(equation, at))) <= tolerance * size + 1e-7


def random_complex(rng, count=None):
    return rng.uniform(0.5, 2, count) + 1j * rng.uniform(0.5, 2, count)


class Values(dict):
    """Random values for symbols. `satisfy` moves them, as little as it can, onto equations."""

    def __init__(self, seed):
        self.rng = np.random.default_rng(seed)

    def __missing__(self, symbol):
        drawn = random_complex(self.rng)
        return self.setdefault(symbol, drawn.real if symbol.real else drawn)

    def satisfy(self, equations):
        """Newton's method, on the real and imaginary parts."""
        for equation in equations:
            if isinstance(equation.first, tree.Symbol) and not tree.symbols(equation.second):
                self[equation.first] = value(equation.second, self)
        named = dict.fromkeys(s for equation in equations for s in tree.symbols(equation))
        # Impedances move reluctantly, or Z I = 0 might be met by Z = 0.
        moves = [
            (symbol, unit * (1e-3 if symbol.name == "Z" else 1))
            for symbol in named
            for unit in (1, 1j)[: 2 - symbol.real]
        ]
        for _ in range(60):
            if all(holds(equation, self, 1e-11) for equation in equations):
                return
            gaps = [value(equation, self) for equation in equations]
            slopes = np.array([self._slope(equations, gaps, *move) for move in moves]).T
            gap = np.concatenate(gaps)
            system = np.vstack([slopes.real, slopes.imag]), -np.hstack([gap.real, gap.imag])
            for (symbol, unit), step in zip(moves, np.linalg.lstsq(*system, 1e-10)[0], strict=True):
                self[symbol] += unit * step
        raise AssertionError("no values were found that satisfy the premises")

    def _slope(self, equations, gaps, symbol, unit):
        before = self[symbol]
        step = 1e-7 * (1 + abs(before)) / abs(unit)
        self[symbol] = before + unit * step
        slope = [
            (value(equation, self) - gap) / step if symbol in tree.symbols(equation) else 0 * gap
            for equation, gap in zip(equations, gaps, strict=True)
        ]
        self[symbol] = before
        return np.concatenate(slope)
