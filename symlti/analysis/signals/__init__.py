"""Laplace and z-transforms, forward and back."""
