"""Derivations written out by hand: an ordinary one, and some that are hard to fit on a page."""

from dataclasses import dataclass
from functools import cache

import sympy as sp

from symlti import steps as st
from symlti.notation import latex
from symlti.report.derivation import Derivation
from symlti.steps import eq, heading, named, note, recording
from symlti.values import Record, Value

a, b, c, s, t, x = sp.symbols("a b c s t x")
M, m, l, g, J = sp.symbols("M m l g J", positive=True)


@dataclass(frozen=True, repr=False)
class Form(Record):
    T: sp.ImmutableMatrix
    T_inv: sp.ImmutableMatrix

    def _caption(self):
        return "A form in the coordinates z = Tx, with a caption that is longer than a line " * 2


@dataclass(frozen=True, repr=False)
class Branches(Value):
    pairs: tuple

    def _latex_(self):
        rows = (rf"{latex(value)} & \text{{if }} {latex(case)}" for value, case in self.pairs)
        return r"\begin{cases} " + r" \\ ".join(rows) + r" \end{cases}"


def ackermann(title, A, B, poles, assuming):
    n = A.rows
    target = sp.Poly(sp.prod(s - pole for pole in poles), s)
    both = A.row_join(B).to_DM().to_field()
    F, G = both[:, :n], both[:, n:]
    krylov = G.hstack(*(F**i * G for i in range(1, n)))
    terms = [F**i * F.domain.convert(k) for (i,), k in target.terms()]
    polynomial, row = sum(terms[1:], terms[0]), krylov.inv()[n - 1 :, :]
    W, q, power, gain = (X.to_Matrix() for X in (krylov, row, polynomial, row * polynomial))
    determinant = F.domain.to_sympy(krylov.det())
    A, B, W, q, K = map(named, "ABWqK", (A, B, W, q, gain))
    phi = named(r"\varphi(s)", target.as_expr())
    with recording() as steps:
        note("We seek $u = -Kx$ that puts the poles of $A - BK$ at @poles.", [A, B], poles=poles)
        columns = [B, A * B, *(A**i * B for i in range(2, n))]
        note("Form the controllability matrix.", eq(W, st.hstack(*columns), W.value))
        note("It is invertible, since", eq(st.det(W), determinant, "!=", 0))
        last = named("e_{@n}", sp.eye(n)[:, -1], n=n)
        note("Take the last row of its inverse.", eq(q, last.T * W.inv(), q.value))
        note(
            "Put $A$ into the polynomial that is wanted.",
            phi,
            eq(st.applied(phi, s, A), st.applied(phi.value, s, A), power),
        )
        note("Ackermann's formula gives", eq(K, q * st.applied(phi, s, A), q.value * power, gain))
        note("As a check,", eq(st.det(s * st.identity(n) - A + B * K), phi.value))
    return Derivation(title, gain, tuple(steps), assuming)


@cache
def small():
    A, B = sp.Matrix([[0, a], [2, -1]]), sp.Matrix([0, 1])
    return ackermann("Pole placement", A, B, [-1, -2], sp.Ne(a, 0))


@cache
def pendulum():
    p = J * (M + m) + M * m * l**2
    A = sp.Matrix(
        [
            [0, 1, 0, 0],
            [0, -(J + m * l**2) * b / p, m**2 * g * l**2 / p, 0],
            [0, 0, 0, 1],
            [0, -m * l * b / p, m * g * l * (M + m) / p, 0],
        ]
    )
    B = sp.Matrix([0, (J + m * l**2) / p, 0, m * l / p])
    positive = [sp.Gt(symbol, 0, evaluate=False) for symbol in (M, m, l, g, J)]
    return ackermann("The cart and pendulum", A, B, [-1, -1, -2, -2], sp.And(b >= 0, *positive))


@cache
def varied():
    A = named("A", sp.Matrix([[-1, 1, a], [0, -sp.S.Half, 0], [0, 0, 2]]))
    Phi = named(r"\Phi", st.exp(A * t))
    odd = [r"\input{other}", "a$b%c#d&e_f^g~", "ẋ", "Ω1", "温度", "é", "mass", "k_p", "a b", "x'"]
    roots = sp.RootSum(x**3 - a * x - 1, sp.Lambda(x, sp.exp(x * t) / (3 * x**2 - a)), x)
    with recording() as steps:
        with heading("Case @case", case=sp.Ne(a, 0)):
            note("The blocks are", eq(named(r"\hat{A}", A), st.partitioned(A, [2], [2])))
            heading("Motion")
            note("It satisfies", [eq(st.derivative(Phi, t), A * Phi), st.at(Phi, {t: 0})])
            note("", eq(named("W_c", 0), st.integral(Phi * Phi.T, t, 0, sp.oo)))
            note("", eq(named("g(t)", roots), roots), sp.CRootOf(x**3 - x - 1, 0) < a)
        heading("Tables & 100% of the Rössler–Brunovský “signs”: ≠ ≤ ± × ² ⁻¹ c̄ō 温 <b> _x_ *y*")
        rows = [[1, 2], [3, a], [(6 - a) / 3], [a]]
        note("Routh's table is", st.table(rows, labels=[s**3, s**2, s, 1]))
        note("", st.table([[1, "stable"]], labels=[a > 0], header=["count", "verdict"]))
        swap = st.row_operation(sp.eye(2), r"R_1 \leftrightarrow R_2", sp.eye(2)[::-1, :])
        note("Exchange the rows of the @n×@n matrix.", swap, n=2)
        note("Names such as @names stay text.", names=[sp.Symbol(name) for name in odd])
        note("So does @text.", sp.zeros(0, 2), text=r"$5 \end{document} {")
    return Derivation(r"Notation in \input{x}_1", (a > 0) & (a < sp.sqrt(2)), tuple(steps))


@cache
def oversized():
    long = sp.Poly(a + 2 * b - 3 * c + M + 1).pow(8).as_expr()
    medium = sp.Poly(a + 2 * b - 3 * c + 1).pow(4).as_expr()
    condition = sp.Or(*(sp.And(medium > i, sp.Ne(a, i), b < i) for i in range(3)))
    entries = sp.ImmutableMatrix(3, 3, lambda i, j: (medium + i) / (a + j) if i != j else 1)
    product = sp.Mul(*(s + a * i + b for i in range(25)))
    displays = {
        "Five hundred terms": named("p", long),
        "A long fraction": named("G(s)", medium / (medium + s)),
        "A long product": eq(named("p", product), product, 3 * s * (medium + 1) ** 2 * (s + 1)),
        "Roots and exponents": named("y", sp.sqrt(medium) + sp.exp(medium) + sp.sin(medium)),
        "A long condition": condition,
        "Many conditions": sp.And(*(sp.Ne(a, b + i) for i in range(40))),
        "A huge integer": named("n", sp.Integer(7) ** 5200),
        "A huge fraction": named("r", sp.Rational(3**300, 2**500)),
        "Twelve columns": named("A", sp.Matrix(12, 12, lambda i, j: i * j % 7 - 3)),
        "Twelve wide ones": named("A", sp.Matrix(12, 12, lambda i, j: (j - 5) ** i)),
        "A wide matrix": st.partitioned(sp.Matrix(3, 150, lambda i, j: i * j), [1], [4, 70]),
        "A tall matrix": named("B", sp.Matrix(90, 2, lambda i, j: sp.Rational(i, j + 2))),
        "A large one": named("A", sp.eye(36)),
        "Long entries": eq(named("T", entries), st.partitioned(entries, [1], [2])),
        "Nested matrices": st.det(st.block([[entries, entries], [entries, entries]])),
        "A row operation": st.row_operation(entries, "R_1 - @c R_2", entries, c=medium),
        "A long table": st.table([[i, medium if i < 2 else a] for i in range(50)], range(50)),
        "A wide table": st.table([range(40), range(20)], [s, 1]),
        "A record": Form(entries, entries, assuming=condition),
        "Cases": Branches(((entries, condition), (medium, sp.Eq(a, 0)))),
        "A list": st.statement("@values", values=[sp.sqrt(i) + a for i in range(40)]),
        "A long name": sp.Symbol("wide" * 40) + 1,
    }
    with recording() as steps:
        for words, display in displays.items():
            note("@words:", display, words=words)
        heading("Case @case", case=condition)
        note("In a sentence, @p, and @m are displayed.", p=medium, m=sp.eye(4))
    return Derivation("models/" + "W" * 90 + ".m", entries, tuple(steps), condition)
