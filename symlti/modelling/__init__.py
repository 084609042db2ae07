"""Models from equations of motion."""
