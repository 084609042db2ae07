"""The derivations of `ss` and `tf`: what the matrices mean, and the way to lowest terms."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Poly, charpoly, resolvent_numerators, scalar
from symlti.logic import is_branching, unrecorded
from symlti.steps import (
    Term,
    adj,
    det,
    eq,
    expansion,
    identity,
    named,
    note,
    show,
    statement,
)
from symlti.systems.exact import Plant
from symlti.systems.models import TransferFunction
from symlti.systems.system_notes import is_short, listed, matrices

_MOST_STATES = 8  # beyond this the equations are not written one by one


def state_equations(system: Plant) -> None:
    if not system.n:
        note("The system has no states: it is the static gain $y = Du$.", listed(system))
        return
    M, k = matrices(system), "(k)" * system.discrete
    drive, direct = f" + Bu{k}" * ("B" in M), f" + Du{k}" * ("D" in M)
    step = "x(k + 1)" if system.discrete else r"\dot{x}"
    note(
        "The model has the order $n = @n$, and the equations"
        if "C" in M
        else "The model has the order $n = @n$, and the state equation",
        statement(f"{step} = Ax{k}{drive}" + rf", \qquad y{k} = Cx{k}{direct}" * ("C" in M)),
        n=system.n,
    )
    note("Its matrices are", listed(system))
    if system.n > _MOST_STATES:
        return
    lefts = [
        f"x_{{{i}}}(k + 1)" if system.discrete else rf"\dot{{x}}_{{{i}}}"
        for i in range(1, system.n + 1)
    ]
    rights = _rows(system.A, system.given_B, k)
    if "C" in M:
        lefts += _signals("y", system.C.rows, k)
        rights += _rows(system.C, system.D if "D" in M else None, k)
    lines = zip(lefts, rights, strict=True)
    note("Row by row, that is", *[statement(f"{x} = @sum", sum=total) for x, total in lines])


def _signals(letter: str, count: int, time: str) -> list[str]:
    return [letter + f"_{{{i}}}" * (count > 1 or letter == "x") + time for i in range(1, count + 1)]


def _rows(states: Mat, inputs: Mat | None, time: str) -> list[Term]:
    """Return each row of `states` x + `inputs` u, without the terms that are zero."""
    inputs = states[:, :0] if inputs is None else inputs
    labels = _signals("x", states.cols, time) + _signals("u", inputs.cols, time)
    signals = [named(label, sp.Symbol(label)) for label in labels]
    return [
        show(sum(show(c) * x for c, x in zip(row, signals, strict=True) if c != 0))
        for row in states.to_sympy().row_join(inputs.to_sympy()).tolist()
    ]


def _name(result: TransferFunction) -> Term:
    return named("G(@x)", result._value(), x=result.variable)


def given_fraction(result: TransferFunction, num: Poly, den: Poly) -> None:
    x = result.variable
    above, below = named("n(@x)", num, x=x), named("d(@x)", den, x=x)
    note(
        "Write out the numerator and the denominator, in factors where they have any.",
        eq(above, num, num.value.to_sympy(x)),
        eq(below, den, den.value.to_sympy(x)),
    )
    note("Divide, and cancel what they share.", eq(_name(result), above / below, result.expr))
    _degrees(result)


def given_function(result: TransferFunction, given: sp.MatrixBase | None) -> None:
    G = _name(result)
    if given is None or given == result.matrix:
        note("The transfer function is in lowest terms as it stands.", G)
    elif given.shape == (1, 1):
        x = result.variable
        with unrecorded():
            parts = sp.fraction(given[0, 0])  # as given, with no fractions cleared
            if not all(p.is_polynomial(x) for p in parts):
                parts = given[0, 0].as_numer_denom()
            num, den = (scalar(p, x).to_sympy(x) for p in parts)
        factored = [show(num) / show(den)] if den != 1 else []
        note("The transfer function is", eq(G, given[0, 0]))
        note("Write it as one fraction, factor, and cancel.", eq(G, *factored, G.value))
    else:
        note("The transfer function is", eq(G, given))
        note("Write each entry as one fraction, factor, and cancel.", G)
    _degrees(result)


def _degrees(result: TransferFunction) -> None:
    """Note whether a function with one input and one output is proper."""
    if result.matrix.shape != (1, 1) or result.expr == 0:
        return
    above, below = (int(sp.degree(p, result.variable)) for p in result.expr.as_numer_denom())
    note(
        "The numerator has the degree @above and the denominator @below, so it is @kind.",
        above=above,
        below=below,
        kind="strictly proper" if above < below else "proper" if above == below else "not proper",
    )
    if result.parameters and not is_branching():
        note("At special values of the parameters a factor may cancel, or a degree drop.")


def transfer_of_system(system: Plant, result: TransferFunction) -> None:
    x, n, G = result.variable, system.n, _name(result)
    A, B, C, D = matrices(system).values()
    if not n:
        note("The system has no states, so only $D$ is left.", eq(G, D, G.value))
        return
    note(
        "Transform the equations with zero initial state, and eliminate the state.",
        statement("G(@x) = C(@x I - A)^{-1}B + D", x=x),
        again="",
    )
    note("The matrices are", [A, B, C, D], again="")
    pencil, p = x * identity(n) - A, charpoly(system.A)
    written = Mat.eye(n).to_sympy() * x - system.A.to_sympy()
    short = is_short(system.A, system.B, system.C)
    first = expansion(written) if short else None
    polynomial = named("p(@x)", p, x=x)
    note(
        "Form the characteristic matrix and its determinant.",
        eq(pencil, written),
        eq(polynomial, det(pencil), *[first] * (first is not None), p, p.value.to_sympy(x)),
        again="The characteristic matrix and its determinant stand above.",
    )
    adjugate = resolvent_numerators(system.A, Mat.eye(n), Mat.eye(n))[0]
    top = system.C @ adjugate @ system.B
    if n > 1:
        note(
            "The inverse is the adjugate, which is the transposed matrix of cofactors, over $p$.",
            eq(adj(pencil), adjugate),
            again="",
        )
        numbers = [show(system.C) * (adjugate @ system.B)] if short else []
        note("Multiply it by $B$ and then by $C$.", eq(C * adj(pencil) * B, *numbers, top))
    direct = any(system.D.flat())
    fraction = show(top) / p.value
    note(
        "Divide by $p$@add, and cancel any common factor.",
        eq(G, fraction + system.D if direct else fraction, G.value),
        add=", add the direct term" * direct,
    )
