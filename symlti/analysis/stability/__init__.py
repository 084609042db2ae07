"""Stability of systems, polynomials and loops."""
