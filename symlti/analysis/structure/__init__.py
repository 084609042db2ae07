"""Controllability, observability and minimality."""
