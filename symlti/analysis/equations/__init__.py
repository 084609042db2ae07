"""Lyapunov equations and Gramians."""
