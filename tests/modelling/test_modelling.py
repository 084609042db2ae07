"""Models from equations, and linearization."""

import pytest
import sympy as sp
from hypothesis import given, settings, strategies as st
from signal_oracle import matrices

import symlti as lt
from symlti import k, s, t, z

y, u = sp.symbols("y u", cls=sp.Function)
x, v, a, m, g, l, F = sp.symbols("x v a m g l F")


def transfer_at(sys, point):
    inverse = (point * sp.eye(sys.A.rows) - sys.A).inv() if sys.A.rows else sys.A
    return sys.C * inverse * sys.B + sys.D


@pytest.mark.parametrize(
    "equation",
    [
        "y'' + 3y' + 2y = u",
        "y''(t) + 3 y'(t) + 2*y(t) = u(t)",
        "ÿ + 3ẏ + 2y = u",
        "y″ = u − 3y′ − 2y",
        "y^(2) + 3y^(1) + 2y = u",
        "d^2y/dt^2 + 3 dy/dt + 2y = u",
        "d²θ/dt² + 3θ' + 2θ = F",
        r"\ddot{\theta} + 3\dot\theta + \frac{4}{2}\theta = u",
        r"\frac{d^2 y}{dt^2} + 3\frac{dy}{dt} + 2y = u",
        "diff(y, t, 2) + 3*diff(y, t) + 2*y == u",
        "i'' + 3i' + 2i = v",
        "x1' = x2; x2' = -2x1 - 3x2 + u; y = x1",
        sp.Eq(y(t).diff(t, 2) + 3 * y(t).diff(t) + 2 * y(t), u(t)),
    ],
)
def test_spellings_of_a_differential_equation(equation):
    assert lt.from_ode(equation) == lt.ss("[0 1; -2 -3]", "[0; 1]", "[1 0]")


@pytest.mark.parametrize(
    "equation",
    [
        "y(k+2) - 0.5y(k+1) = u(k+2) + u(k)",
        "y[k] = y[k-1]/2 + u[k] + u[k-2]",
        "y(n) - y(n - 1)/2 = x(n) + x(n - 2)",
        "2y_{k+2} - y_{k+1} = 2u_{k+2} + 2u_k",
        sp.Eq(y(k), y(k - 1) / 2 + u(k) + u(k - 2)),
    ],
)
def test_spellings_of_a_difference_equation(equation):
    assert lt.tf(lt.from_ode(equation)) == lt.tf(2 * (z**2 + 1) / (z * (2 * z - 1)))


@settings(max_examples=40, deadline=None)
@given(
    st.lists(matrices(2, 2), min_size=3, max_size=3),
    st.lists(matrices(2, 1), min_size=2, max_size=2),
)
def test_coupled_equations_keep_their_order_and_transfer_function(left, right):
    P, Q = (sum((M * s**j for j, M in enumerate(part)), 0 * part[0]) for part in (left, right))
    w = sp.Matrix([sp.Function(name)(t) for name in ("y1", "y2")])
    sides = sum(
        (M * w.diff(t, j) for j, M in enumerate(left)), -right[0] * u(t) - right[1] * u(t).diff(t)
    )
    determinant = sp.expand(P.det())
    if determinant == 0 or not any(Q):
        with pytest.raises(lt.SymltiError):
            lt.from_ode(list(sides), "u", "y1 y2")
        return
    above = (P.adjugate() * Q).expand()
    if max(sp.degree(entry, s) for entry in above) > sp.degree(determinant, s):
        with pytest.raises(lt.NoSolutionError, match="not proper"):
            lt.from_ode(list(sides), "u", "y1 y2")
        return
    sys = lt.from_ode(list(sides), "u", "y1 y2")
    assert sys.A.rows == sp.degree(determinant, s)
    assert transfer_at(sys, 101) == (above / determinant).subs(s, 101)


def test_nothing_is_cancelled_and_the_order_may_drop():
    assert lt.is_observable(lt.from_ode("y'' + 3y' + 2y = u' + u"))
    cases = lt.sweep(lt.from_ode, "m y'' + y' + y = u")
    assert [cases.at(m=value).A.rows for value in (1, 0)] == [2, 1]


def test_unknowns_come_in_the_order_of_their_equations():
    motor = lt.from_ode("J θ'' + b θ' = K i; L i' + R i = V - K θ'", outputs="θ")
    assert sp.Matrix([0, 0, 1 / sp.Symbol("L")]) == motor.B and sp.Matrix([[1, 0, 0]]) == motor.C


def test_second_order():
    M, D, K, force = (
        sp.Matrix(rows) for rows in ([[2, 1], [1, m]], [[1, 0], [0, 0]], [[k, -k], [-k, k]], [1, 0])
    )
    sys = lt.second_order(M, D, K, force)
    assert not any((transfer_at(sys, 3) - (9 * M + 3 * D + K).inv() * force).applyfunc(sp.cancel))
    assert sys.assuming.subs(m, sp.S.Half) is sp.false


def test_the_equations_of_kane_and_lagrange_go_straight_in():
    mechanics = pytest.importorskip("sympy.physics.mechanics")
    q, w, torque = mechanics.dynamicsymbols("q w tau")
    ground, pivot = mechanics.ReferenceFrame("N"), mechanics.Point("O")
    rod = ground.orientnew("R", "Axis", [q, ground.z])
    pivot.set_vel(ground, 0)
    tip = pivot.locatenew("P", l * rod.x)
    tip.v2pt_theory(pivot, ground, rod)
    bob, loads = (
        mechanics.Particle("bob", tip, m),
        [(tip, m * g * ground.x), (rod, torque * ground.z)],
    )
    expected = (sp.Matrix([[0, 1], [g / l, 0]]), sp.Matrix([0, 1 / (m * l**2)]))

    lagrange = mechanics.LagrangesMethod(
        mechanics.Lagrangian(ground, bob), [q], loads, frame=ground
    )
    lagrange.form_lagranges_equations()
    sys = lt.linearize(lagrange.rhs(), [q, q.diff()], [torque], [sp.pi, 0], [0])
    assert expected == (sys.A, sys.B)

    rod.set_ang_vel(ground, w * ground.z)
    tip.v2pt_theory(pivot, ground, rod)
    kane = mechanics.KanesMethod(ground, [q], [w], [q.diff() - w])
    kane.kanes_equations([bob], loads)
    sys = lt.linearize(kane.forcing_full, [q, w], [torque], [sp.pi, 0], mass=kane.mass_matrix_full)
    assert expected == (sys.A, sys.B)
    A, B, _ = kane.linearize(A_and_B=True)
    assert lt.is_controllable(lt.ss(A, B)).expr is sp.true


@pytest.mark.parametrize(
    ("f", "point", "slope"),
    [
        (-x * abs(x), 0, 0),
        (1 - x * abs(x), 1, -2),
        (sp.Max(-1, sp.Min(1, 3 * x)), 0, 3),
        (sp.Piecewise((x**2 + x, x > 0), (sp.sin(x), True)), 0, 1),
        (x**2 * sp.sign(x) - x, 0, -1),
        (sp.sqrt(a) - sp.sqrt(x), a, -1 / (2 * sp.sqrt(a))),
    ],
)
def test_slopes_near_kinks(f, point, slope):
    assert lt.linearize([f], [x], x0=[point]).A[0] == slope


def test_a_fixed_point_in_discrete_time():
    assert lt.linearize("a*x*(1 - x)", "x", x0="1 - 1/a", dt=True).A[0] == 2 - a


@pytest.mark.parametrize(
    ("call", "error", "words"),
    [
        (lambda: lt.from_ode("y' + y^2 = u"), lt.InputError, "not linear in y"),
        (lambda: lt.from_ode("y' + t*y = u"), lt.InputError, "depends on the time"),
        (lambda: lt.from_ode("y' + y = sin(t)"), lt.InputError, "holds no signal"),
        (lambda: lt.from_ode("y' + ay = u"), lt.InputError, "products"),
        (lambda: lt.from_ode("mx'' = -kx"), lt.InputError, "products"),
        (lambda: lt.from_ode("y' + y"), lt.InputError, "equals sign"),
        (lambda: lt.from_ode("y' = u", dt=True), lt.InputError, "one time base"),
        (lambda: lt.from_ode("y' = u", outputs="q"), lt.InputError, "q is named"),
        (lambda: lt.from_ode("y^(9999) = u"), lt.LimitError, "order"),
        (lambda: lt.from_ode("y' = __import__('os')"), lt.InputError, "equation"),
        (lambda: lt.from_ode(3), lt.InputError, "type int"),
        (lambda: lt.from_ode("y(k) = u(k+1)"), lt.NoSolutionError, "future values"),
        (lambda: lt.second_order("[1 1; 1 1]", 0, 0), lt.NoSolutionError, "singular"),
        (lambda: lt.second_order("[1 0; 0 1]", 0, 2), lt.InputError, "K is 1×1"),
        (lambda: lt.linearize([abs(x)], [x]), lt.NoSolutionError, "no derivative in x"),
        (lambda: lt.linearize([sp.sign(x)], [x]), lt.NoSolutionError, "not continuous"),
        (lambda: lt.linearize([1 / x], [x]), lt.NoSolutionError, "not defined"),
        (lambda: lt.linearize([x + F], [x], [F], 0, 2), lt.NoSolutionError, "no equilibrium"),
        (lambda: lt.linearize([v], [x, v]), lt.InputError, "one equation for each"),
        (lambda: lt.linearize([v], [2 * x]), lt.InputError, "must list symbols"),
    ],
)
def test_refusals(call, error, words):
    with pytest.raises(error, match=words):
        call()
