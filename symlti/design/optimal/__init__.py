"""Quadratic design: Riccati equations, regulators, Kalman gains and spectral factors."""
