"""The headline algebra, SymPy objects in and out, against stock SymPy."""

import sys
import time
from collections.abc import Callable, Iterator
from typing import Any

import sympy

import symfort as sf

STOCK_ALPHA = sympy.Rational(-1, 2) + sympy.sqrt(3) * sympy.I / 2
E, Z, Zp, Zq = sympy.symbols("E Z Z_p Z_q")
IMPEDANCES, CURRENTS, VOLTAGES = (sympy.symbols(f"{x}_0 {x}_d {x}_i") for x in "ZIV")
UNKNOWNS = [*CURRENTS, *VOLTAGES]
SYMMETRIC = sympy.Matrix([[Z, Zp, Zq], [Zq, Z, Zp], [Zp, Zq, Z]])

Task = Callable[[], Any]


def _transform(a: Any) -> Any:
    return sympy.Matrix([[1, 1, 1], [1, a**2, a], [1, a, a**2]])


def _faults(a: Any) -> dict[str, list[Any]]:
    v, i = (_transform(a) * sympy.Matrix(x) for x in (VOLTAGES, CURRENTS))
    network = [VOLTAGES[k] - E * int(k == 1) + IMPEDANCES[k] * CURRENTS[k] for k in range(3)]
    return {
        "line to ground": [*network, v[0], i[1], i[2]],
        "double line to ground": [*network, v[1], v[2], i[0]],
    }


def _tasks() -> Iterator[tuple[str, Task, Task]]:
    stock, ours = _transform(STOCK_ALPHA), _transform(sf.alpha)
    yield "determinant", lambda: sympy.simplify(stock.det()), lambda: sf.det(ours)
    yield "inverse", lambda: sympy.simplify(stock.inv()), lambda: sf.inv(ours)
    yield (
        "sequence impedances",
        lambda: sympy.simplify(stock.inv() * SYMMETRIC * stock),
        lambda: sf.PhaseMatrix(SYMMETRIC).to_sequences().to_sympy(),
    )
    for (name, theirs), own in zip(
        _faults(STOCK_ALPHA).items(), _faults(sf.alpha).values(), strict=True
    ):
        yield (
            name,
            lambda e=theirs: _simplified(sympy.solve(e, UNKNOWNS)),
            lambda e=own: list(sf.solve(e, UNKNOWNS).values()),
        )


def _simplified(solution: dict[Any, Any]) -> list[Any]:
    return [sympy.simplify(solution[unknown]) for unknown in UNKNOWNS]


def _clear_caches() -> None:
    sympy.core.cache.clear_cache()
    for name, module in list(sys.modules.items()):
        for value in vars(module).values() if name.startswith("symfort") else ():
            if hasattr(value, "cache_clear"):
                value.cache_clear()


def _best(task: Task, repeats: int) -> tuple[float, Any]:
    times = []
    for _ in range(repeats):
        _clear_caches()
        start = time.process_time()
        result = task()
        times.append(time.process_time() - start)
    return min(times), result


def speedups(repeats: int = 5) -> dict[str, float]:
    found = {}
    for name, stock, ours in _tasks():
        (slow, expected), (fast, result) = _best(stock, repeats), _best(ours, repeats)
        if not sf.equal(sympy.Matrix([result]), sympy.Matrix([expected])):
            raise AssertionError(f"the results for {name} differ")
        found[name] = slow / fast
    return found
