"""The address under which pickles name a sum over roots."""

from symlti.analysis.signals.root_sums import SumOverRoots

__all__ = ["SumOverRoots"]
