r"""The notes that an algorithm leaves for a derivation.

`note(text, *displays, **values)` adds a step if a derivation is being recorded, and otherwise
returns at once. Terms are cheap to build, and kernel objects in them are converted (by their
`to_sympy()`) only when a step is kept. Put `if noting():` around real work that only a derivation
needs, and `with silently():` around a call whose own notes are not wanted.

The examples print their steps through this function:

>>> from sympy import Matrix, Ne, exp as e, symbols
>>> a, s, t = symbols("a s t")
>>> def preview(text, *displays, **values):
...     with recording() as steps:
...         note(text, *displays, **values)
...     print(steps[0])

Prose
-----
Prose is a literal string of plain text (Unicode is fine), with inline mathematics between dollars.
A user's value enters only through a placeholder `@name`, inside or outside the dollars, and never
through an f-string. It may be a sympy or kernel object, a condition, a term, a number, a string
(which stays text), a list (written with commas) or a dict (a point). In LaTeX such as
`R_1 - @c R_2`, a sum or a negative number gets the parentheses that it needs.

>>> preview(r"The mode at $\lambda = @mode$ is lost unless @test.", mode=a - 1, test=Ne(a, 0))
The mode at λ = a - 1 is lost unless a ≠ 0.

Use the letters of the books freely: where a parameter has the same one, the page changes ours (see
`notation.lettering`). So what is meant to be the user's symbol must go through a placeholder.

A rule or a matrix may come up twice on a page. With `again=""` a note is left out if all that it
displays has been shown, and with `again="..."` only those words are printed.

Terms and equations
-------------------
A term has both a notation and a meaning, so the tests can check every equation that is displayed.
`named(label, value)` is written as its LaTeX label; `.value` is the same term written out, and
`show(value)` writes out anything else. Terms combine by `+ - * / **`, `.T`, `.H`, `.inv()` and
`[i, j]`, in the order written. One operand must be a term: with a kernel object on the left, wrap
it in `show`. `eq` chains the sides, and takes plain values too.

>>> A, B = named("A", Matrix([[0, a], [2, -1]])), named("B", Matrix([0, 1]))
>>> W = named("W", Matrix([[0, a], [1, -1]]))
>>> preview("Form $W$.", eq(W, hstack(B, A * B), W.value), eq(det(W), -a))
Form W.
<BLANKLINE>
    W = [B  AB] = [0   a]
                  [1  -1]
<BLANKLINE>
    det W = -a

A named term alone displays its definition, and a list of displays shares a line.

>>> preview("The data are", [A, B])
The data are
<BLANKLINE>
    A = [0   a],    B = [0]
        [2  -1]         [1]

Between two sides may stand `"!="`, `"<"`, `"<="`, `">"`, `">="` or `"~"` (to three digits). An
equation that holds only at certain values (the unknown gains, a root) says so with `where`, which
is not displayed.

>>> print(eq(rank(W), 2, ">", 1))
rank W = 2 > 1
>>> print(eq(a + 1, 3, where={a: 2}))
a + 1 = 3

The functions are `det`, `rank`, `trace`, `adj`, `hstack`, `vstack`, `block`, `diag`, `identity`,
`zero`, `exp`, `derivative`, `at`, `applied`, `integral`, `summation` and `group` (parentheses).

>>> K = named("K", Matrix([[2 + 2 / a, 2]]))
>>> print(eq(det(s * identity(2) - A + B * K), s**2 + 3 * s + 2))
det(sI - A + BK) = s^2 + 3*s + 2
>>> phi = named(r"\varphi(s)", s**2 + 3 * s + 2)
>>> print(eq(applied(phi, s, A), applied(phi.value, s, A)))
φ(A) = A² + 3A + 2I
>>> Phi = named(r"\Phi", exp(A * t))
>>> print(eq(derivative(Phi, t), A * Phi))
d/dt Φ = AΦ
>>> print(integral(show(e(-t)), t, 0, 1), summation(A**t, t, 0, 3), sep=",  ")
∫_0^1 exp(-t) dt,  ∑_(t = 0)^3 A^t

To write any term in a notation of your own, name it. A label takes placeholders too.

>>> print(eq(named(r"\Phi(@time)", at(Phi, {t: 0}), time=0), identity(2)))
Φ(0) = I

Other displays
--------------
`partitioned` is a matrix term with lines after the given numbers of rows and columns.

>>> print(eq(named(r"\hat{A}", A), partitioned(A.value, rows=[1], cols=[1])))
    [0 |  a]
Â = [--+---]
    [2 | -1]

`table` takes rows, which may be ragged, and labels. `row_operation` shows a matrix before and
after (`columns=True` for a column operation). `statement` is LaTeX of your own, for a theorem or a
definition: it takes placeholders, but it is not checked, so use `eq` for every computed result.

>>> print(table([[1, 2], [a], [2]], labels=[s**2, s, 1]))
s^2 | 1  2
  s | a
  1 | 2
>>> print(row_operation(Matrix([[2, 4]]), r"R_1 \gets @c R_1", Matrix([[1, 2]]), c=0.5))
[2  4] --(R_1 ← 0.5 R_1)--> [1  2]
>>> print(statement(r"\dot{x} = Ax + Bu"))
ẋ = Ax + Bu

Anything else that `notation.latex` can write is displayed as it is: a sympy boolean, a `Condition`,
a system. A dict such as `{"W": W}` is short for the definitions of its labels.

The answer, checks and obstacles
--------------------------------
A page boxes its answer where the steps reach it: in the last equation outside a check that ends in
the result, or in each part of a record. If no step does, the page adds the result at the end. So
never state it a second time. Where the answer is written in another form than the result has, or
is a count, mark it: `boxed(display)`, or `boxed(value)` for a placeholder. A page with such a mark
gets no other box. A 1×1 matrix is written as a scalar.

`check` is `note` for a check, which must show its numbers. `worked(formula, value)` puts them in,
and `both_sides(left, right, value)` does so for each side of an identity. `expansion(M)` is the
first step of a small determinant.

>>> x = named("x", Matrix([1, 2]))
>>> print(worked(A * x, Matrix([2 * a, 0])))
Ax = [0   a] [1] = [2*a]
     [2  -1] [2]   [  0]

Before raising `NoSolutionError`, note the working that shows the obstacle, and make the last note
with `obstacle`. The page goes on "So there is no solution", unless that note boxes words of its
own. Without it, the message of the error is printed.

Where a display first divides by something that can be zero, `derive` adds a sentence that says so.
To say it in your own words, give that note `assuming=Ne(divisor, 0)`.

A sentence that says whether a test is passed comes from `verdict`, and the page ends with
`conclude`, which holds what the steps found to the result: see `analysis.explaining.case_notes`.

Parts and cases
---------------
`heading(text)` starts a titled part, which lasts until the next heading. In a `with` statement it
lasts for the block, and headings inside the block are its subheadings. Give `assuming=` (to a
heading, or to one note) where equations hold only under a condition: they are checked at a point
that satisfies it. It is not displayed, so say it in the text.

>>> with recording() as steps:
...     with heading("Case @case", case=Ne(a, 0), assuming=Ne(a, 0)):
...         note("The rank is full.", eq(rank(W), 2))
...         start = mark()
...         note("This attempt leads nowhere.")
...         rewind(start)
>>> [(step.level, step.assuming) for step in steps]
[(1, Ne(a, 0)), (0, Ne(a, 0))]

`replay(steps)` adds the steps of another recording under the current heading.

In the tests, `derivation_checks.verify(derivation)` checks every equation, and `compile_pdf` that
the pages compile and nothing runs off them. Long displays are broken to fit; do not shorten them.
"""

from symlti.steps.displays import (
    Boxed,
    Display,
    DisplayRow,
    DisplayTable,
    Equation,
    RowOperation,
    Statement,
    boxed,
    eq,
    row_operation,
    single_displays,
    statement,
    table,
)
from symlti.steps.numbers import both_sides, expansion, times, worked, written_out
from symlti.steps.recorder import (
    Step,
    check,
    has_parts,
    heading,
    mark,
    no_solution,
    note,
    noting,
    obstacle,
    recording,
    replay,
    rewind,
    silently,
    within_call,
)
from symlti.steps.terms import (
    Term,
    adj,
    applied,
    at,
    block,
    derivative,
    det,
    diag,
    exp,
    group,
    hstack,
    identity,
    integral,
    named,
    partitioned,
    rank,
    show,
    summation,
    trace,
    vstack,
    zero,
)

__all__ = [
    "Boxed", "Display", "DisplayRow", "DisplayTable", "Equation", "RowOperation", "Statement",
    "Step", "Term", "adj", "applied", "at", "block", "both_sides", "boxed", "check", "derivative",
    "det", "diag", "eq", "exp", "expansion", "group", "has_parts", "heading", "hstack", "identity",
    "integral", "mark", "named", "no_solution", "note", "noting", "obstacle", "partitioned", "rank",
    "recording", "replay", "rewind", "row_operation", "show", "silently", "single_displays",
    "statement", "summation", "table", "times", "trace", "vstack", "within_call", "worked",
    "written_out", "zero",
]  # fmt: skip
