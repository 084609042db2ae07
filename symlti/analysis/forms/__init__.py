"""Canonical forms and decompositions."""
