"""The short cut for plain polynomials prints what the general route does."""

from unittest import mock

import sympy as sp
from hypothesis import given, strategies as st

from symlti.notation import latex, text

SYMBOLS = sp.symbols("a a2 a10 K s z t k mass alpha")
TERMS = st.tuples(
    st.sampled_from([1, -1, 2, -12, sp.Rational(1, 2), sp.Rational(-5, 3)]),
    st.lists(st.sampled_from(SYMBOLS), max_size=5),
)


@given(st.lists(TERMS, min_size=2, max_size=8))
def test_both_routes_agree(terms):
    total = sp.Add(*[sp.Mul(c, *factors) for c, factors in terms])
    with mock.patch("symlti.notation.expressions.monomials", return_value=None):
        general = text(total), latex(total)
    assert (text(total), latex(total)) == general


def test_any_other_sum_takes_the_general_route():
    a, s = sp.symbols("a s")
    assert text(s + 1 / a) == "s + 1/a" and text((1 + sp.sqrt(5)) / 2) == "(1 + sqrt(5))/2"
