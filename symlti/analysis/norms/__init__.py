"""The H2 and H∞ norms, and bounds on them."""
