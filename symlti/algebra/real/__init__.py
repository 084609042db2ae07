"""Real roots and the cells between them, isolated exactly."""
