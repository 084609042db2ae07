"""The exact formulas behind the yes-or-no questions."""
