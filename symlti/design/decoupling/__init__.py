"""Decoupling by state feedback."""
