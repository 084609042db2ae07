"""A table counts the roots once its parameters have values."""

import numpy as np
import pytest

import symlti as lt


@pytest.mark.parametrize(("a", "b"), [(1, 2), (-1, 3), (3, -2), ("1/3", "1/5")])
@pytest.mark.parametrize(
    ("table", "p"), [(lt.routh, "s^3 + a s^2 + b s + 1"), (lt.jury, "7z^3 + a z^2 + b z + 1")]
)
def test_values_bring_the_counts(table, p, a, b):
    general = table(p)
    found = general.subs(a=a, b=b)
    roots = np.roots([float(c) for c in found.polynomial.as_poly().all_coeffs()])
    stable = sum(abs(roots) < 1 if table is lt.jury else roots.real < 0)
    assert found.counts == (stable, 0, 3 - stable)
    assert general.subs(a=a).counts is None
    assert general.subs(a=a).subs(b=b).counts == found.counts
    assert lt.sweep(table, p).at(a=a, b=b).counts == found.counts


def test_counts_on_the_boundary():
    assert lt.sweep(lt.routh, "s^3 + a s^2 + b s + 1").at(a=1, b=1).counts == (1, 2, 0)
