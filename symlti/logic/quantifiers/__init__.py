"""For all, and there exists: exact formulas without the bound variables."""

from symlti.logic.quantifiers.binding import bound_variable
from symlti.logic.quantifiers.eliminating import eliminate, exists_between, for_all_between

__all__ = ["bound_variable", "eliminate", "exists_between", "for_all_between"]
