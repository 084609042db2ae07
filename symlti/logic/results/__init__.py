"""`Condition`, `Cases` and `sweep`, and values for their parameters."""
