"""A call with parameters, and its sweep, against the same call on numbers.

A problem is a small random system with an assumption. The points are an example of each case of
the sweep, and a few where entries vanish or are irrational. Where a result is not unique, only
what defines it is compared.
"""

import dataclasses
import random
import warnings
from dataclasses import dataclass
from itertools import product

import numpy as np
import sympy as sp

import symlti as lt

a, b = sp.symbols("a b")
M = sp.ImmutableMatrix
ENTRIES = [0, 0, 0, 0, 1, 1, 1, -1, -1, 2, -2, sp.S.Half, a, a, b, -a, a - 1, a + b, a**2 - 2]
ASSUMPTIONS = [
    *[sp.true] * 3,
    a**2 > 2,
    (a < 0) | (b > 0),
    sp.Eq(a, -1) | sp.Eq(a, sp.pi),
    sp.Eq(a, 0) | sp.Eq(b, 1),
    sp.Eq(a + b, 1),
    sp.Eq(a**2 + b**2, 2),
    sp.Eq(a * b, 0),
    (a >= b) & sp.Ne(b, 0),
]
VALUES = [*map(sp.S, (0, 1, -1, 2, -2)), sp.sqrt(2), -sp.sqrt(2), sp.pi]


@dataclass(frozen=True)
class Problem:
    A: M
    B: M
    C: M
    D: M
    dt: bool

    @property
    def sys(self):
        return lt.ss(self.A, self.B, self.C, self.D, self.dt)

    @property
    def siso(self):
        return self.sys[0, 0]

    @property
    def small_loop(self):
        A = M([[0, 1], [self.A[0], self.A[-1]]])
        return lt.ss(A, M([0, 1]), M([[self.B[0], self.C[0]]]), 0, self.dt)

    @property
    def short(self):
        """At most two states, for the sweeps that take minutes with three."""
        return self.sys if self.n < 3 else self.small_loop

    @property
    def x(self):
        return lt.z if self.dt else lt.s

    @property
    def p(self):
        return self.A.charpoly(self.x).as_expr()

    @property
    def q(self):
        return sum(c * self.x**k for k, c in enumerate(self.C[0, :])) + self.x**self.n

    @property
    def G(self):
        return (self.q - self.x**self.n + self.D[0] * self.p) / self.p

    @property
    def n(self):
        return self.A.rows

    @property
    def poles(self):
        return [-sp.Rational(1, k + 2) for k in range(self.n)]

    @property
    def K(self):
        return sp.ones(self.B.cols, self.n)

    @property
    def L(self):
        return sp.ones(self.n, self.C.rows)

    @property
    def continuous(self):
        return dataclasses.replace(self, dt=False)

    def at(self, point):
        return Problem(*(X.xreplace(point) for X in (self.A, self.B, self.C, self.D)), self.dt)


def random_problem(rng):
    n, m, p = rng.choice([1, 2, 2, 2, 3]), rng.choice([1, 1, 2]), rng.choice([1, 1, 2])

    def matrix(rows, cols, entries=ENTRIES):
        return M(rows, cols, [rng.choice(entries) for _ in range(rows * cols)])

    D = matrix(p, m, [0, 0, 0, 0, 1, a])
    return Problem(matrix(n, n), matrix(n, m), matrix(p, n), D, rng.random() < 0.35)


def each(names, arguments):
    return dict.fromkeys(names.split(), arguments)


def with_options(*args, **options):
    return (*args, options)


ARGUMENTS = {
    **each(
        """brunovsky_form charpoly controllability_indices controllable_decomposition
        controllable_form controllable_subspace coprime_factors ctrb damping dcgain decouple dual
        frequency_response impulse_response is_bibo_stable is_constructable is_controllable
        is_decouplable is_detectable is_lyapunov_stable is_minimal is_minimum_phase is_observable
        is_output_controllable is_reachable is_stabilizable is_stable kalman_decomposition
        mcmillan_degree minimal_polynomial minreal modal_form observability_indices
        observable_decomposition observable_form obsv poles relative_degree resolvent ss stabilize
        step_response tf transition_matrix uncontrollable_modes unobservable_modes
        unobservable_subspace with_integrator youla zeros""",
        lambda p: (p.sys,),
    ),
    **each("error_constants margins steady_state step_info", lambda p: (p.siso,)),
    # At third order, roots with two parameters are beyond the budget of the elimination.
    **each("bandwidth nyquist root_locus", lambda p: (p.small_loop,)),
    **each("partial_fractions residues smith_mcmillan", lambda p: (p.G,)),
    **each("is_hurwitz routh", lambda p: (p.continuous.p,)),
    **each("is_schur jury", lambda p: (dataclasses.replace(p, dt=True).p,)),
    **each("rank subspaces singular_values svd", lambda p: (p.B.row_join(p.A[:, 0]),)),
    **each("is_positive_definite is_positive_semidefinite", lambda p: (p.A + p.A.T,)),
    **each("bezout is_coprime", lambda p: (p.p, p.q)),
    **each("lyap dlyap", lambda p: (p.A, sp.eye(p.n))),
    **each("place is_assignable", lambda p: (p.sys, None, p.poles)),
    **each("append feedback parallel series is_well_posed", lambda p: (p.siso, p.siso)),
    **each("care dare", lambda p: (p.A, p.B, sp.eye(p.n), sp.eye(p.B.cols))),
    "acker": lambda p: (p.siso, None, p.poles),
    "blocking_input": lambda p: (p.siso, 1),
    "c2d": lambda p: (p.continuous.short, 1),
    "gram": lambda p: (p.short,),
    "compensator": lambda p: (p.sys, p.K, p.L),
    "condition": lambda p: (sp.Gt(p.A.det(), p.A.trace(), evaluate=False),),
    "deadbeat": lambda p: (p.A, p.B),
    "disturbance_gain": lambda p: (p.siso, p.K[:1, :], sp.ones(p.n, 1)),
    "equilibria": lambda p: (M([p.A[0] + p.B[0] * sp.Symbol("x") ** 2 - sp.Symbol("x")]), "x"),
    "from_impulse_response": lambda p: (p.B[0] * sp.exp(p.A[0] * lt.t) + p.C[0] * sp.exp(-lt.t),),
    "from_ode": lambda p: (f"y'' + ({p.A[0]})*y' + ({p.B[0]})*y = ({p.C[0]})*u' + u",),
    "hankel": lambda p: (p.sys, 2),
    "has_margins": lambda p: with_options(p.siso, gain=2),
    "has_norm_below": lambda p: (p.sys, 2),
    "has_poles": lambda p: (p.A, [0] * p.n),
    "has_poles_in": lambda p: with_options(p.sys, radius=2),
    "ho_kalman": lambda p: ([(p.C * p.A**k * p.B)[0] for k in range(2 * p.n + 1)],),
    "initial_state": lambda p: (dataclasses.replace(p, dt=True).siso, [1] * p.n),
    "is_internally_stable": lambda p: with_options(p.G, p.B[0], cancel=True),
    "linearize": lambda p: (p.A[0] * sp.sin(sp.Symbol("x")) + p.B[0] * sp.Symbol("u"), "x", "u"),
    "lqe": lambda p: with_options(p.siso, Q=1, R=1),
    "lqr": lambda p: with_options(p.sys, Q=sp.eye(p.n), R=sp.eye(p.B.cols)),
    "markov_parameters": lambda p: (p.sys, 3),
    "norm": lambda p: (p.siso, 2 if p.B.cols == 1 else "inf"),
    "observer": lambda p: (p.siso, p.poles),
    "observer_gain": lambda p: (p.siso, None, p.poles),
    "observer_loop": lambda p: (p.sys, p.K, p.L),
    "pade": lambda p: (p.A[0] ** 2 + 1, 2),
    "reduced_observer": lambda p: (p.siso, p.poles[1:]),
    "reference_gain": lambda p: (p.siso, p.K[:1, :]),
    "regulator": lambda p: (p.siso, sp.ones(p.n, 1), 0, p.poles, [*p.poles, -sp.S.One / 9]),
    "response": lambda p: (p.siso, 1, sp.ones(p.n, 1)),
    "root_counts": lambda p: (p.p,),
    "second_order": lambda p: (p.A[0] ** 2 + 1, p.B[0], p.C[0], 1),
    "similarity": lambda p: (p.A, p.A.T),
    "spectral_factor": lambda p: (lt.s**4 + p.A[0] * lt.s**2 + p.B[0] ** 2,),
    "state_feedback": lambda p: (p.sys, p.K),
    "steering_input": lambda p: (p.sys, sp.ones(p.n, 1), sp.zeros(p.n, 1), p.n),
    "sylvester": lambda p: (p.A, M([1]), p.B[:, 0]),
    "tf2ss": lambda p: (p.q, p.p),
    "transform": lambda p: (p.sys, p.A + sp.eye(p.n)),
    "zpk": lambda p: ([p.C[0]], list(p.A.diagonal()), p.B[0]),
}
NO_ASSUMPTIONS = {"append", "feedback", "parallel", "series"}


def numbers(x):
    """Return an expression or a matrix as complex numbers, at two instants or frequencies."""
    if x in (sp.oo, -sp.oo):
        return [complex(np.sign(float(x)) * 1e99)]
    values = []
    for time, step in ((sp.Rational(7, 10), 3), (sp.Rational(11, 7), 0)):
        where = {v: step if v.name in "kn" else time for v in x.free_symbols}
        assert not where.keys() & {a, b}, "a parameter is left"
        values += [complex(sp.N(entry.subs(where), 30, maxn=1000)) for entry in M([x])]
    return values


def projector(basis):
    columns = np.array(basis.evalf(30), dtype=complex).reshape(basis.shape)
    return [basis.cols, *(columns @ np.linalg.pinv(columns)).flat] if basis.cols else [0]


def modes(A):
    return list(np.poly(np.array(A.evalf(30), dtype=complex))) if A.rows else []


def essence(x):
    """Return a flat list of what equal results share."""
    if isinstance(x, (lt.Cases, lt.Condition)):
        return essence(x.value if isinstance(x, lt.Cases) else bool(x))
    if isinstance(x, lt.StateSpace):
        if x.B is None or x.C is None or not x.A.rows:
            return [x.nstates, *modes(x.A), *([] if x.D is None else numbers(x.D))]
        A, B, C, D = (np.array(X.evalf(30), dtype=complex) for X in (x.A, x.B, x.C, x.D))
        gain = C @ np.linalg.solve((0.3 + 1.7j) * np.eye(len(A)) - A, B) + D
        return [x.nstates, *modes(x.A), *gain.flat]
    if isinstance(x, lt.TransferFunction):
        return numbers(x.matrix)
    if isinstance(x, (sp.Expr, sp.MatrixBase)):
        return numbers(x) if not x.is_Matrix or len(x) else []
    if isinstance(x, (list, tuple)):
        parts = sorted(map(essence, x), key=rounded) if isinstance(x, list) else map(essence, x)
        return [len(x), *(value for part in parts for value in part)]
    if dataclasses.is_dataclass(x):
        if hasattr(x, "T_inv"):
            return [*essence(x.sys), *essence(M(x.T * x.T_inv)), *getattr(x, "sizes", ())]
        fields = [f.name for f in dataclasses.fields(x) if f.init and not f.kw_only]
        return essence(tuple(getattr(x, name) for name in fields))
    return [x] if isinstance(x, (bool, int)) else []


def rounded(values):
    return [(round(complex(x).real, 6), round(complex(x).imag, 6)) for x in values]


def is_stable(A, dt):
    roots = np.roots(modes(A))
    return bool(all(abs(roots) < 1) if dt else all(roots.real < 0))


# What defines a result that is not unique.
DEFINING = {
    **each("controllable_subspace unobservable_subspace", lambda x, p: projector(x)),
    **each("place deadbeat", lambda K, p: modes(p.A - p.B * K)),
    "acker": lambda K, p: modes(p.A - p.B[:, 0] * K),
    "observer_gain": lambda L, p: modes(p.A - L * p.C[0, :]),
    **each("observer reduced_observer", lambda x, p: modes(x.A)),
    "stabilize": lambda K, p: [is_stable(p.A - p.B * K, p.dt)],
    "similarity": lambda T, p: [
        *numbers(M(T * p.A - p.A.T * T)),
        bool(abs(T.det().evalf()) > 1e-20),
    ],
    "subspaces": lambda x, p: [*projector(x.range), *projector(x.kernel)],
    "svd": lambda x, p: [*numbers(x.S), *numbers(M(x.U * x.S * x.V.T))],
    "smith_mcmillan": lambda x, p: numbers(x.M),
    "root_locus": lambda x, p: essence(
        (x.centroid, x.angles, *map(list, (x.breakpoints, x.crossings, x.departures, x.arrivals)))
    ),
    **each("lqr lqe", lambda x, p: [*numbers(x.P), *np.poly(np.array(x.poles, complex))]),
    "brunovsky_form": lambda x, p: x.indices,
    "decouple": lambda x, p: x.relative_degrees,
    "coprime_factors": lambda x, p: numbers(M(x.X.matrix * x.N.matrix + x.Y.matrix * x.M.matrix)),
    **each("youla blocking_input regulator", lambda x, p: []),
    **each("routh jury", lambda x, p: essence(x.stable)),
}


def outcome(f, *args, **options):
    try:
        return f(*args, **options)
    except lt.NoSolutionError as error:
        return error


def agree(name, found, expected, problem):
    if isinstance(found, Exception) or isinstance(expected, Exception):
        return isinstance(found, Exception) and isinstance(expected, Exception)
    first, second = (
        DEFINING.get(name, lambda x, p: essence(x))(x, problem) for x in (found, expected)
    )
    return len(first) == len(second) and np.allclose(
        np.array(first, complex), np.array(second, complex), atol=1e-7
    )


def call_on(name, problem):
    args = ARGUMENTS[name](problem)
    return (args[:-1], args[-1]) if isinstance(args[-1], dict) else (args, {})


def satisfies(statement, point):
    return bool(lt.condition(statement).at(point))


def plain_at(result, point):
    """Return the result of a plain call at a point, or None if it makes no claim there."""
    from symlti.logic.results.points import substituted

    try:
        return result.at(point) if hasattr(result, "at") else substituted(result, point)
    except lt.InputError:
        return None


def disagreements(name, seed, most_points=6):
    """Yield a sentence for each point at which the sweep or the plain call is wrong."""
    rng = random.Random(f"{name} {seed}")
    f, problem = getattr(lt, name), random_problem(rng)
    given = sp.true if name in NO_ASSUMPTIONS else rng.choice(ASSUMPTIONS)
    args, options = call_on(name, problem)
    options |= {} if given is sp.true else {"assume": given}
    with warnings.catch_warnings(record=True) as caught:
        warnings.simplefilter("always")
        plain = outcome(f, *args, **options)
        is_qualified = any(w.category is lt.AssumptionWarning for w in caught)
        cases = lt.sweep(f, *args, **options)
        examples = [condition.example() for condition, _ in cases]
        if None in examples:
            yield f"{name} {seed}: an empty case, for {problem} assuming {given}"
        grid = [{a: x, b: y} for x, y in product(VALUES, repeat=2)]
        points = [{a: x.get("a", sp.S.One), b: x.get("b", sp.S.One)} for x in examples if x]
        points = [x for x in [*points, *rng.sample(grid, 12)] if satisfies(given, x)]
        for point in points[:most_points]:
            numeric = problem.at(point)
            numeric_args, numeric_options = call_on(name, numeric)
            try:
                expected = outcome(f, *numeric_args, **numeric_options)
            except lt.InputError:
                continue  # the problem is not defined there
            results = {"sweep": cases.at(point)}
            # These formulas still hold where the result is uncontrollable, or is not unique.
            if not (
                is_qualified
                or isinstance(plain, Exception)
                or name in ("with_integrator", "lyap", "dlyap", "sylvester")
            ):
                results["plain call"] = plain_at(plain, point)
            for kind, found in results.items():
                if found is not None and not agree(name, found, expected, numeric):
                    yield (
                        f"{name} {seed}: the {kind} gives {found!s:.300} at {point}, "
                        f"and numbers give {expected!s:.300}, for {problem} assuming {given}"
                    )
