"""The derivations of series, parallel and feedback connections."""

from __future__ import annotations

from collections.abc import Callable

from symlti.algebra import Mat
from symlti.steps import (
    Term,
    block,
    boxed,
    check,
    det,
    diag,
    eq,
    hstack,
    identity,
    named,
    note,
    obstacle,
    statement,
    vstack,
    worked,
)
from symlti.systems.exact import Plant, Transfer
from symlti.systems.operands import Operand
from symlti.systems.system_notes import listed, matrices, transfer_name, transfer_working


def with_sign(left: Term, sign: int, right: Term) -> Term:
    return left + right if sign > 0 else left - right


def _transfer(x: Operand, label: str) -> Term:
    return transfer_name((x if isinstance(x, Transfer) else x.transfer()).G, label)


def two_systems(a: Operand, b: Operand) -> None:
    if isinstance(a, Plant) and isinstance(b, Plant):
        note("The two systems are", listed(a, "#_1"), listed(b, "#_2"))
    else:
        note("The two systems are", [_transfer(a, "G_1"), _transfer(b, "G_2")])


def _assemble(result: Plant, formulas: dict[str, Term]) -> None:
    shown = matrices(result)
    displays = [eq(shown[x], formulas[x], shown[x].value) for x in formulas if result.n or x == "D"]
    note(
        "Collect the equations. The state $x$ is that of the first above that of the second.",
        *displays,
    )


def _close(a: Operand, b: Operand, result: Operand, law: Callable[[Term, Term], Term]) -> None:
    G1, G2, G = _transfer(a, "G_1"), _transfer(b, "G_2"), _transfer(result, "G")
    if isinstance(result, Transfer):
        note("Put them in, and cancel any common factor.", worked(G, law(G1, G2), G.value))
    elif result.n:
        check(
            "Check against the transfer functions of the parts.",
            [G1, G2],
            worked(law(G1, G2), G.value),
            *transfer_working(result, G.value),
        )


def _stateful(a: Plant, b: Plant, parts: list[Term], join: Callable[..., Term]) -> Term:
    """Join the blocks of the two systems, leaving out that of a static gain."""
    kept = [part for part, x in zip(parts, (a, b), strict=True) if x.n]
    return join(*kept) if len(kept) > 1 else (kept or parts)[0]


def series_steps(a: Operand, b: Operand, result: Operand) -> None:
    two_systems(a, b)
    note(
        "The output of the first is the input of the second.",
        statement(r"u_1 = u, \quad u_2 = y_1, \quad y = y_2"),
    )
    if isinstance(a, Plant) and isinstance(b, Plant) and isinstance(result, Plant):
        (A1, B1, C1, D1), (A2, B2, C2, D2) = (
            matrices(a, "#_1").values(),
            matrices(b, "#_2").values(),
        )
        formulas = {
            "A": _stateful(a, b, [A1, A2], lambda *_: block([[A1, 0], [B2 * C1, A2]])),
            "B": _stateful(a, b, [B1, B2 * D1], vstack),
            "C": _stateful(a, b, [D2 * C1, C2], hstack),
            "D": D2 * D1,
        }
        _assemble(result, formulas)
    _close(a, b, result, lambda G1, G2: G2 * G1)


def parallel_steps(a: Operand, b: Operand, result: Operand) -> None:
    two_systems(a, b)
    note(
        "Both get the same input, and their outputs add.",
        statement(r"u_1 = u_2 = u, \quad y = y_1 + y_2"),
    )
    if isinstance(a, Plant) and isinstance(b, Plant) and isinstance(result, Plant):
        first, second = matrices(a, "#_1"), matrices(b, "#_2")
        joins = {"A": diag, "B": vstack, "C": hstack}
        formulas = {x: _stateful(a, b, [first[x], second[x]], join) for x, join in joins.items()}
        _assemble(result, formulas | {"D": first["D"] + second["D"]})
    _close(a, b, result, lambda G1, G2: G1 + G2)


def loop_equations(sign: int) -> None:
    note(
        "The first system is the forward path, and the feedback through the second is @kind.",
        statement(rf"u_1 = r {'+' if sign > 0 else '-'} y_2, \quad u_2 = y_1, \quad y = y_1"),
        kind="positive" if sign > 0 else "negative",
    )


def _return_difference(G1: Term, G2: Term, sign: int, shape: tuple[int, int]) -> Term:
    return with_sign(named("1", 1) if shape == (1, 1) else identity(shape[1]), -sign, G2 * G1)


def _loop_law(sign: int, shape: tuple[int, int]) -> Callable[[Term, Term], Term]:
    def law(G1: Term, G2: Term) -> Term:
        difference = _return_difference(G1, G2, sign, shape)
        return G1 / difference if shape == (1, 1) else G1 * difference.inv()

    return law


def transfer_loop(forward: Mat, back: Mat, sign: int, difference: Mat, result: Mat) -> None:
    a, b = Transfer(forward), Transfer(back)
    two_systems(a, b)
    loop_equations(sign)
    formula = _return_difference(_transfer(a, "G_1"), _transfer(b, "G_2"), sign, forward.shape)
    note(
        "Eliminate $y_2$. What multiplies $u_1$ is the return difference.",
        worked(formula, transfer_name(difference).value),
    )
    _close(a, b, Transfer(result), _loop_law(sign, forward.shape))


def state_loop(a: Plant, b: Plant, sign: int, E: Mat, F: Mat, result: Plant) -> None:
    two_systems(a, b)
    loop_equations(sign)
    (A1, B1, C1, D1), (A2, B2, C2, D2) = matrices(a, "#_1").values(), matrices(b, "#_2").values()
    direct, state = named("E", E), named("F", F)
    through = direct * _stateful(a, b, [D2 * C1, C2], hstack)
    note(
        "Put the two output equations in, and solve for $u_1 = Fx + Er$. The loop is well posed "
        "where $E$ exists.",
        worked(direct, with_sign(identity(E.rows), -sign, D2 * D1).inv(), E),
        *[worked(state, through if sign > 0 else -through, F)][: result.n],
    )
    C, D = named("C", result.C), named("D", result.D)
    own = named("0", Mat.zeros(a.C.rows, b.n))
    formulas = {
        "C": _stateful(a, b, [C1, own], hstack) + D1 * state,
        "D": D1 * direct,
        "A": _stateful(a, b, [A1, A2], diag) + _stateful(a, b, [B1 * state, B2 * C], vstack),
        "B": _stateful(a, b, [B1 * direct, B2 * D], vstack),
    }
    _assemble(result, formulas)
    _close(a, b, result, _loop_law(sign, a.D.shape))


def ill_posed(a: Operand, b: Operand, sign: int) -> None:
    two_systems(a, b)
    loop_equations(sign)
    if isinstance(a, Plant) and isinstance(b, Plant):
        first, second, shape = named("D_1", a.D), named("D_2", b.D), a.D.shape
    else:
        assert isinstance(a, Transfer) and isinstance(b, Transfer)
        first, second, shape = _transfer(a, "G_1"), _transfer(b, "G_2"), a.G.shape
    difference = _return_difference(first, second, sign, shape)
    obstacle(
        "Eliminate $y_2$. What multiplies $u_1$ cannot be inverted, so the loop is @verdict:",
        worked(difference if shape == (1, 1) else det(difference), 0),
        verdict=boxed("not well posed"),
    )
