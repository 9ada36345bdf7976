import random

import sympy

import symfort as sf
from symfort.exact import assembly

x, y = sympy.symbols("x y")
k = sympy.Symbol("k", positive=True)
LEAVES = [x, y, k, sympy.I, sf.alpha, assembly.ROOT_3, sympy.sqrt(2), sympy.cos(x), sympy.pi]
LEAVES += [*map(sympy.Integer, (-1, 0, 1, 2)), sympy.Rational(2, 3), sympy.Float(0.5)]
WAYS = [
    (lambda *parts: assembly.total(parts), sympy.Add),
    (lambda *parts: assembly.product(parts), sympy.Mul),
    (assembly.quotient, lambda above, below: above / below),
    (lambda value, _: assembly.negative(value), lambda value, _: -value),
    (lambda base, _: assembly.power(base, sympy.Integer(2)), lambda base, _: base**2),
    (lambda base, _: assembly.power(base, sympy.Integer(-1)), lambda base, _: base**-1),
]


def test_assembled_objects_are_sympy_s_own():
    chance = random.Random(0)
    for _ in range(300):
        pool = chance.sample(LEAVES, 3) + chance.sample(LEAVES[:6], 3)
        for _ in range(6):
            (ours, stock), parts = chance.choice(WAYS), chance.choices(pool[-6:], k=2)
            expected = stock(*parts)
            assert ours(*parts) == expected, parts
            if not expected.has(sympy.zoo, sympy.nan):
                pool.append(expected)


def test_assembled_matrix_is_sympy_s_own():
    entries = [x, sympy.S.Zero, sympy.S.Half, sf.alpha]
    made, expected = assembly.matrix(entries, 2), sympy.ImmutableMatrix(2, 2, entries)
    assert (made, hash(made), made * made) == (expected, hash(expected), expected * expected)


def test_short_way_in_gives_what_the_long_way_does():
    chance = random.Random(1)
    for _ in range(10):
        rows = [
            [sympy.Mul(*chance.choices([*LEAVES[:5], 2, -3], k=2)) for _ in "abc"] for _ in "abc"
        ]
        assert sf.equal(sf.det(sympy.Matrix(rows)), sf.det(rows))
        assert sf.equal(sf.inv(sympy.Matrix(rows)), sf.inv(rows))
