"""Tracking and the rejection of disturbances."""
