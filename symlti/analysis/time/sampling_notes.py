"""The derivations of sampling: a hold, a rule of integration, and matched poles and zeros."""

from __future__ import annotations

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, roots
from symlti.algebra.field.long_constants import Constant, ImpulseSample
from symlti.analysis.signals.forward_transform import Clock, free_symbol, transform_signal
from symlti.analysis.signals.inverse_transform import Inversion, step
from symlti.analysis.signals.partial_fractions import expanded_resolvent
from symlti.analysis.signals.signal_notes import (
    has_only_digits,
    note_inversion,
    note_motion,
    of_time,
    single,
    stated,
)
from symlti.logic import unrecorded
from symlti.notation.decimals import in_decimals, needs_decimals
from symlti.steps import (
    Term,
    at,
    boxed,
    check,
    det,
    eq,
    exp,
    identity,
    integral,
    named,
    note,
    obstacle,
    show,
    statement,
    worked,
)
from symlti.systems.exact import Plant
from symlti.systems.models import StateSpace
from symlti.systems.system_notes import listed, matrices, transfer_formula
from symlti.systems.timebase import CONTINUOUS, DISCRETE
from symlti.variables import s, z


def _period(period: sp.Expr) -> Term:
    return show(period) if period.is_Symbol else named("T", period)


def _with_digits(name: Term, *formulas: object) -> object:
    """Return `name = formulas = value`, and then the decimals if the value needs them."""
    value = sp.sympify(name.meaning())
    has_digits = not value.free_symbols - {z} and needs_decimals(sp.Tuple(value))
    return eq(name, *formulas, name.value, *(["~", in_decimals(value, 6)] if has_digits else []))


def hold(system: Plant, result: StateSpace, is_answer: bool = True) -> None:
    mark = boxed if is_answer else lambda display: display
    if not system.n:
        note(
            "The system has no states, and sampling does not change a static gain.", listed(system)
        )
        return
    x, T, M = free_symbol("tau", "sigma"), sp.sympify(result.dt), matrices(system)
    note("The matrices are" if T.is_Symbol else "The period is $T = @T$, and", listed(system), T=T)
    note(
        "A zero-order hold keeps the input constant for one period $@T$. Solve the state equation "
        "from one sample to the next. The output equation does not change.",
        statement(
            r"x[k + 1] = A_d x[k] + B_d u[k], \qquad A_d = e^{A @T}, \qquad "
            r"B_d = \int_0^{@T} e^{A @t} B \, d@t",
            t=x,
            T=_period(T),
        ),
        again="",
        T=_period(T),
    )
    motion, A = note_motion(system.A, Clock(CONTINUOUS, x, x)), named("A_d", single(result.A))
    note("Put in the period.", mark(_with_digits(A, exp(M["A"] * _period(T)))))
    if result.B is None:
        return
    B, driven = (
        named("B_d", single(result.B)),
        Inversion(CONTINUOUS, x)(expanded_resolvent(system.A, system.B)),
    )
    summand = motion * M["B"] if has_only_digits(driven) else single(driven)
    note(
        "Multiply by $B$, and integrate term by term.",
        stated(motion * M["B"], driven),
        mark(_with_digits(B, integral(summand, x, 0, T))),
    )
    if len(str(result.A)) < 300 and not result.A.has(sp.RootSum, Constant, ImpulseSample):
        value = single((system.A.to_sympy() * result.B).applyfunc(sp.expand_mul))
        check(
            "Check by an identity that holds even if $A$ is singular.",
            worked(M["A"] * B, value),
            worked((A - identity(system.n)) * M["B"], value),
        )


def held_transfer(G: Mat, period: sp.Expr, result: sp.MatrixBase) -> bool:
    """Sample the step response. Return False, with no note, if it has no terms for the table."""
    t, k = free_symbol("t", "tau"), free_symbol("k", "n")
    F, T = G * step(CONTINUOUS), _period(period)
    with unrecorded():
        y = Inversion(CONTINUOUS, t)(F)
    if y.has(sp.RootSum):
        return False
    name, image = named("G(s)", single(G)), named("Y(s)", single(F))
    note(
        "The transfer function is" if period.is_Symbol else "The period is $T = @T$, and",
        name,
        T=period,
    )
    note(
        "A zero-order hold passes a step unchanged. So the sampled system has, for its step "
        "response, the samples of that of $G$. Find that first.",
        eq(image, name / s, image.value),
    )
    with unrecorded():
        note_inversion(image, F, of_time("y", y, Clock(CONTINUOUS, t, t)), Clock(CONTINUOUS, t, t))
    sampled, clock = y.xreplace({t: k * period}), Clock(DISCRETE, k, k)
    note("Take its samples, at $@t = @moment$.", of_time("y", sampled, clock), t=t, moment=k * T)

    def transformed(entry: sp.Expr) -> sp.Expr:
        parts = (term.as_independent(k, as_Add=False) for term in sp.Add.make_args(entry))
        images = [(c, transform_signal(sp.Matrix([f]), clock, "y")[0, 0]) for c, f in parts]
        return sp.Add(*[c * (x * Poly.variable().value).to_sympy(z) for c, x in images])

    with unrecorded():
        Y = named("Y_d(z)", single(sampled.applyfunc(transformed)))
    note("Take the z-transform term by term, from the table.", Y)
    note(
        "Divide by the transform $z/(z - 1)$ of the step, and collect the fractions.",
        boxed(_with_digits(named("G_d(z)", single(result)), show((z - 1) / z) * Y)),
    )
    return True


def realized(G: Mat) -> None:
    note("The transfer function is", named("G(s)", single(G)))
    note("Sample a state-space model of it.")


def held_realization(sampled: Plant, result: sp.MatrixBase) -> None:
    note(
        "With $C_d = C$ and $D_d = D$, the sampled model has the transfer function",
        boxed(_with_digits(named("G_d(z)", single(result)), transfer_formula(sampled, "#_d"))),
    )


def rule(
    period: sp.Expr, span: sp.Expr, image: sp.Expr, weight: sp.Rational, prewarp: sp.Expr | None
) -> None:
    names = {0: "its value at the start", 1: "its value at the end"}
    if prewarp is None:
        note(
            "Integrate the derivative over each period $@T$ by @rule. In the transforms that puts",
            statement("s = @image", image=image),
            T=period,
            rule=names.get(weight, "the trapezoidal rule"),
        )
        return
    note(
        r"The trapezoidal rule with a step $h$ puts $s = \frac{2}{h} \frac{z - 1}{z + 1}$. At "
        r"$z = e^{i \omega @T}$ that is $\frac{2i}{h} \tan(\omega @T/2)$. To make it $i \omega$ at "
        r"the frequency $\omega = @w$, take",
        _with_digits(named("h", span)),
        statement("s = @image", image=image),
        T=period if period.is_Symbol else named("T", period),
        w=prewarp,
    )


def substituted(before: sp.MatrixBase, image: sp.Expr, result: sp.MatrixBase) -> None:
    name = named("G(s)", single(before))
    note("The transfer function is", name)
    note(
        "Substitute, and clear the fractions.",
        boxed(_with_digits(named("G_d(z)", single(result)), at(name.value, {s: image}))),
    )


def by_rule(
    system: Plant, sampled: Plant, inverse: Mat, span: sp.Expr, weight: sp.Rational
) -> None:
    old, new = matrices(system), matrices(sampled, "#_d")
    eye, M = identity(system.n), named("M", inverse)
    formulas: dict[str, Term] = {
        "A": eye + show(span * (1 - weight)) * old["A"] if weight < 1 else eye
    }
    formulas |= {x: old[x] for x in "BCD" if x in old}
    if weight:
        note(
            "The next state appears on both sides of the state equation. Solve for it with",
            worked(M, (eye - show(span * weight) * old["A"]).inv(), inverse),
        )
        formulas["A"] = M * formulas["A"] if weight < 1 else M
        formulas |= {x: M * old[x] if x == "B" else old[x] * M for x in "BC" if x in old}
        if "D" in old:
            formulas["D"] = old["D"] + show(span * weight) * old["C"] * M * old["B"]
    if "B" in old:
        formulas["B"] = show(span) * formulas["B"]
    note(
        "The next input appears too. A shift of the state takes it out, and leaves"
        if weight and "B" in old
        else "The sampled system has",
        *[eq(new[x], formulas[x], new[x].value) for x in new],
    )


def singular_rule(system: Plant, late: sp.Expr) -> None:
    pencil = identity(system.n) - show(late) * named("A", system.A)
    obstacle(
        "To solve for the next state, $@M$ must be invertible. But",
        worked(det(pencil), 0),
        M=pencil,
    )


def improper(G: Mat) -> None:
    note("The transfer function is", named("G(s)", single(G)))
    obstacle(
        "It is not proper, so its response to a held input has impulses, which have no samples."
    )


def matched_entry(
    G: Mat,
    place: tuple[int, int],
    period: sp.Expr,
    sides: tuple[Poly, Poly],
    images: tuple[Poly, Poly],
    order: int,
    extra: int,
    result: Scalar,
) -> None:
    index = "" if G.shape == (1, 1) else f"{place[0] + 1}{place[1] + 1}"
    name, T = named(f"G_{{{index}}}(s)" if index else "G(s)", G[place].to_sympy(s)), _period(period)
    note(
        "The transfer function is" if period.is_Symbol else "The period is $T = @T$, and",
        name,
        T=period,
    )
    for word, p, at_origin in zip(("zero", "pole"), sides, (order, -order), strict=True):
        with unrecorded():
            found = [*[sp.S.Zero] * max(0, at_origin), *roots(p)]
        pairs = [(r, sp.exp(r * period)) for r in dict.fromkeys(found)]
        pairs = in_decimals(pairs) if sp.Tuple(*found).has(sp.CRootOf) else pairs
        if pairs:
            note(
                "Each @word $r$ goes to $e^{r @T}$.",
                [statement(r"@r \;\to\; @image", r=r, image=image) for r, image in pairs],
                word=word,
                T=T,
            )
    if extra:
        count = sides[1].written_degree() - sides[0].written_degree() - order
        note(
            "Zeros at infinity go to $z = -1$: here @extra of the @count.", extra=extra, count=count
        )
    above, below = (p.value.to_sympy(z) for p in images)
    gain = (sides[0](0) * images[1](1) * (sides[1](0) * images[0](1)).reciprocal()).to_sympy()
    shape = show(above * (z - 1) ** max(order, 0) / (below * (z - 1) ** max(-order, 0)))
    K, label = named("K_d", gain / period**order), f"G_{{d,{index}}}(z)" if index else "G_d(z)"
    note("So for some gain $K_d$,", eq(named(label, result.to_sympy(z)), K * shape))
    low = show((sides[0](0) * sides[1](0).reciprocal()).to_sympy())
    top, bottom = (p(1).to_sympy() for p in images)
    top, bottom = top * period ** max(order, 0), bottom * period ** max(-order, 0)
    near = show(top) / bottom if bottom != 1 else show(top)
    note(
        "At low frequency $z - 1$ is $@step$, so both go as $s^{@order}$. Make the two factors of "
        "that power equal."
        if order
        else "Make the DC gains equal: that at $z = 1$, and that at $s = 0$.",
        eq(K * near, low),
        _with_digits(K),
        step=show(s) * T,
        order=order,
    )
    note("So", boxed(_with_digits(named(label, result.to_sympy(z)))))


def aliased(p: Poly, period: sp.Expr) -> None:
    obstacle(
        "For a root $r$ of $@p$, $e^{r T} = 1$ at the period $T = @T$. So the gain at $z = 1$ is "
        "zero or infinite, and cannot be matched to that at $s = 0$.",
        p=p.to_sympy(s),
        T=period,
    )
