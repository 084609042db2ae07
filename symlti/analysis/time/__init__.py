"""Responses in time, steering and sampling."""
