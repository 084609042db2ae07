"""The tables of Routh and Jury."""

from symlti.analysis.tables.routh_jury import RootCounts

__all__ = ["RootCounts"]  # pickles name them here
