"""The appendix's integrals, done symbolically."""

import numpy as np
import pytest
import sympy as sp

from demolit.misallocation._library.published_matrices import error_matrix
from demolit.misallocation.lectures.spline import curvatures

t = sp.Symbol("t")
m, y = sp.symbols("m:3"), sp.symbols("y:3")


def slope(i):
    "(A7), differentiated."
    cubic = (m[i] * (1 - t) ** 3 + m[i + 1] * t**3) / 6
    return sp.diff(
        cubic + t * (y[i + 1] - m[i + 1] / 6) + (1 - t) * (y[i] - m[i] / 6), t
    )


B = sp.integrate(slope(0) * (4 * t - 3), (t, sp.Rational(3, 4), 1))
C = sp.integrate(slope(1) * (1 - 4 * t), (t, 0, sp.Rational(1, 4)))


def test_a9_and_a16_are_right_and_a25_has_its_signs_reversed():
    joined = 6 * (slope(0).subs(t, 1) - slope(1).subs(t, 0))
    assert (
        sp.expand(joined - (m[0] + 4 * m[1] + m[2] - 6 * (y[2] - 2 * y[1] + y[0]))) == 0
    )
    assert sp.expand(B - (49 * m[1] + 31 * m[0]) / 1536 - (y[1] - y[0]) / 8) == 0
    printed = (49 * m[1] + 31 * m[2]) / 1536 - (y[2] - y[1]) / 8
    assert sp.expand(C + printed) == 0


@pytest.mark.parametrize("linear", [False, True])
@pytest.mark.parametrize(("census", "error"), [("1970", B), ("1960", (B - C) / 2)])
def test_the_matrices_are_the_integrals(census, error, linear):
    values = np.random.default_rng(0).random(7)
    bends = np.zeros(7) if linear else curvatures(6) @ values
    exact = error.subs(zip([*m, *y], [*bends[2:5], *values[2:5]], strict=True))
    assert (error_matrix(6, census, linear=linear) @ values)[2] == pytest.approx(
        float(exact)
    )
