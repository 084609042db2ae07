"""Where several polynomials vanish together: their ideal, and points on it."""
