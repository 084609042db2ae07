"""Root isolation and the cells of a decomposition, against sympy's exact roots."""

import random

import pytest
import sympy as sp

from symlti.algebra.real.cad import Decomposition, plane_polynomial
from symlti.algebra.real.isolation import ordered_cuts

x, y = sp.symbols("x y")


@pytest.mark.parametrize("seed", range(5))
def test_roots_of_high_degree_are_isolated(seed):
    chance = random.Random(seed)
    close = sp.prod(10**6 * x - chance.randint(-(10**7), 10**7) for _ in range(6))
    p = sp.Poly(close * (x**6 + chance.randint(-9, 9) * x + 1) * 7 + 1, x)
    assert p.is_irreducible
    cuts = ordered_cuts([tuple(map(int, reversed(p.all_coeffs())))])
    assert len(cuts) == p.count_roots()
    for cut in cuts:
        low, high = (sp.Rational(int(end.p), int(end.q)) for end in (cut.low, cut.high))
        assert p.eval(low) * p.eval(high) < 0


def test_signs_above_irrational_points_are_exact():
    """The curves touch, cross and turn back at irrational points."""
    curves = [x**2 + y**2 - 3, 2 * x * y - 3, y**2 - 2 * x - 1, y - x]
    terms = ({k: int(c) for k, c in sp.Poly(f, x, y).terms()} for f in curves)
    whole = Decomposition(map(plane_polynomial, terms), (0, 1))
    seen = set()
    for base in whole.stack(whole.origin):
        if base.x.degree > 2:
            continue
        for cell in whole.stack(whole.origin.at(base.x)):
            point = {x: base.x.to_sympy().evalf(30), y: cell.x.to_sympy().evalf(30)}
            values = [f.xreplace(point) for f in curves]
            assert cell.signs == tuple(0 if abs(v) < 1e-20 else sp.sign(v) for v in values)
            seen.add(cell.signs)
    assert any(signs[0] == signs[1] == signs[3] == 0 for signs in seen)
