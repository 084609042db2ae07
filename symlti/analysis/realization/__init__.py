"""Minimal realizations, poles and zeros."""
