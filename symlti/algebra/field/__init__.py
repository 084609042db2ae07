"""The numbers of one call: fractions of integer polynomials, to and from sympy."""
