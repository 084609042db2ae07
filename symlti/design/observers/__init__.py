"""Observers and compensators."""
