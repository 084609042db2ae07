"""Exact numbers, polynomials and matrices on python-flint. No other package imports flint."""

from symlti.algebra.field.from_sympy import scalar
from symlti.algebra.field.generators import current
from symlti.algebra.field.ring import Contradiction, surely
from symlti.algebra.field.scalar import Scalar, all_zero
from symlti.algebra.field.transcendental import (
    absolute,
    atan,
    cos_sin,
    exp,
    imaginary_unit,
    log,
    pi,
    root,
)
from symlti.algebra.linalg.determinants import det, det_factors, is_invertible, minors
from symlti.algebra.linalg.linear_equations import (
    completion,
    inverse,
    inverse_or_none,
    nullspace,
    rref,
    solve,
    solve_square,
    tidy_columns,
)
from symlti.algebra.linalg.mat import Mat, block, block_diagonal, hstack, matrix, vstack
from symlti.algebra.linalg.polynomial import Poly, lowest_terms, ratio
from symlti.algebra.linalg.ranks import independent_columns, rank
from symlti.algebra.linalg.reachable_space import (
    deflate,
    fixed_polynomial,
    krylov,
    krylov_blocks,
    plainly_fixed,
    reachability_clauses,
    reachable_basis,
    resolvent_numerators,
)
from symlti.algebra.linalg.resolvent import companion_basis, resolvent
from symlti.algebra.linalg.spectrum import (
    charpoly,
    charpoly_blocks,
    distinct_factors,
    factors,
    minimal_factors,
)
from symlti.algebra.roots import Root, roots, square_root
from symlti.algebra.standalone import invert

__all__ = [
    "Contradiction",
    "Mat",
    "Poly",
    "Root",
    "Scalar",
    "absolute",
    "all_zero",
    "atan",
    "block",
    "block_diagonal",
    "charpoly",
    "charpoly_blocks",
    "companion_basis",
    "completion",
    "cos_sin",
    "current",
    "deflate",
    "det",
    "det_factors",
    "distinct_factors",
    "exp",
    "factors",
    "fixed_polynomial",
    "hstack",
    "imaginary_unit",
    "independent_columns",
    "inverse",
    "inverse_or_none",
    "invert",
    "is_invertible",
    "krylov",
    "krylov_blocks",
    "log",
    "lowest_terms",
    "matrix",
    "minimal_factors",
    "minors",
    "nullspace",
    "pi",
    "plainly_fixed",
    "rank",
    "ratio",
    "reachability_clauses",
    "reachable_basis",
    "resolvent",
    "resolvent_numerators",
    "root",
    "roots",
    "rref",
    "scalar",
    "solve",
    "solve_square",
    "square_root",
    "surely",
    "tidy_columns",
    "vstack",
]
