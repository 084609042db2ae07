"""The first course in feedback: loci, margins, the figures of a step, and specifications."""
