"""Formulas over the signs of polynomials: solving, shortening and writing them."""
