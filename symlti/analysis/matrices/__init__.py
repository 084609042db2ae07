"""Matrix theory: what a linear systems course proves about one matrix."""
