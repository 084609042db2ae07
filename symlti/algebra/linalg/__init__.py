"""Matrices and polynomials over those numbers."""
