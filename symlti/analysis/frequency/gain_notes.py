"""The working of a complex gain: its real and imaginary parts, its size and its angle."""

from __future__ import annotations

from dataclasses import dataclass
from functools import reduce
from operator import add

import sympy as sp

from symlti.algebra import Mat, Poly, Scalar, current
from symlti.analysis.frequency.phase import modulus, principal_angle
from symlti.analysis.signals.signal_notes import single
from symlti.notation.decimals import in_decimals
from symlti.steps import (
    Equation,
    Term,
    at,
    boxed,
    eq,
    group,
    named,
    note,
    obstacle,
    show,
    statement,
)
from symlti.steps.measured import page_scale


@dataclass(frozen=True)
class Gain:
    """One entry of a transfer function at a point. `index` is its subscript, if it needs one."""

    g: Scalar
    point: Scalar
    written: sp.Expr
    index: str = ""

    @property
    def label(self) -> str:
        return f"G_{{{self.index}}}(@point)" if self.index else "G(@point)"

    @property
    def name(self) -> Term:
        there = at(self.g, {current().variable: self.written})
        return named(self.label, there, point=self.written)

    def sides(self) -> tuple[Scalar, Scalar]:
        num, den = Poly.fraction(self.g)
        return num(self.point) * page_scale(den), den(self.point) * page_scale(den)


def place_index(shape: tuple[int, int], row: int, column: int) -> str:
    return "" if shape == (1, 1) else f"{row + 1}{',' * (max(shape) > 9)}{column + 1}"


def _cartesian(x: Scalar) -> Term:
    real, imaginary = (part.to_sympy() for part in x.real_imag())
    if real == 0 or imaginary == 0:
        return show(real + sp.I * imaginary)
    sign = -1 if imaginary.could_extract_minus_sign() else 1
    return show(real) + (show(sp.I * imaginary) if sign > 0 else -show(-imaginary * sp.I))


def _fraction(above: Term, below: Scalar) -> Term:
    return above if below == 1 else above / _cartesian(below)


def note_rectangular(gain: Gain, is_answer: bool = False) -> None:
    """Put in the point, and make the denominator real."""
    x, (num, den) = current().variable, gain.sides()
    value, first = num * den.reciprocal(), _fraction(_cartesian(num), den)
    put = "Put $@x = @point$" + (
        r", with $e^{i\theta} = \cos\theta + i \sin\theta$" * gain.written.has(sp.exp)
    )
    if den.is_real():
        last = eq(gain.name, first, *[_cartesian(value)][: den != 1 and not num.is_real()])
        note(put + ".", boxed(last) if is_answer else last, x=x, point=gain.written)
        return
    mirror = group(_cartesian(den.conjugate()))
    product = mirror.args[0] if num == 1 else _cartesian(num) * mirror
    note(put + ".", eq(gain.name, first), x=x, point=gain.written)
    if value.is_constant():
        ending = _cartesian(value)
    else:
        ending = _cartesian(num * den.conjugate()) / _squares(den)
    middle = [] if num == 1 and not value.is_constant() else [product / _squares(den)]
    last = eq(gain.name, *middle, ending)
    note(
        "Multiply above and below by the conjugate of the denominator, which makes it real.",
        boxed(last) if is_answer else last,
    )


def _squares(x: Scalar) -> Term:
    parts = [
        -part if part.has_minus_sign() and part.is_rational() else part for part in x.real_imag()
    ]
    return reduce(add, (show(1) if part == 1 else show(part) ** 2 for part in parts if part))


def _size(x: Scalar) -> Term:
    if all(x.real_imag()):
        return named(r"\sqrt{@inside}", modulus(x), inside=_squares(x))
    return show(modulus(x))


def _angle(x: Scalar) -> Term:
    return named(r"\angle(@x)", principal_angle(x), x=_cartesian(x))


def note_polar(
    gain: Gain, tag: str, size: sp.Expr | None = None, angle: sp.Expr | None = None
) -> tuple[Term, Term]:
    """Note the gain M and the phase φ, with the subscript `tag`. Those given are the answer."""
    (num, den), is_answer = gain.sides(), size is not None
    own = principal_angle(num) - principal_angle(den)
    size = modulus(num) / modulus(den) if size is None else size
    angle = own if angle is None or angle.has(sp.Piecewise) else angle
    below = f"_{{{tag}}}" * bool(tag)
    M, phi = named("M" + below, size), named(r"\varphi" + below, angle)
    length = named(f"|{gain.label}|", size, point=gain.written)
    turn = named(rf"\angle {gain.label}", angle, point=gain.written)
    ratio = [] if den.is_real() and num.is_real() else [_size(num) / _size(den)]
    first = _ending(M, [length, *ratio[: size.is_number or not is_answer]], size)
    note("The gain is the absolute value.", boxed(first) if is_answer else first)
    sides = [(num, 1), (den, -1)]
    if angle != own:
        sides = [(Poly(f)(gain.point), power) for f, power in gain.g.factored()]
    sides = [(x, power) for x, power in sides if principal_angle(x) != 0]
    parts = [(_angle(x) if abs(n) == 1 else abs(n) * _angle(x)) for x, n in sides]
    parts = [part if n > 0 else -part for part, (_, n) in zip(parts, sides, strict=True)]
    is_sum = parts and sp.Add(*[principal_angle(x) * n for x, n in sides]) == angle
    second = _ending(phi, [turn, *([reduce(add, parts)] if is_sum else [])], angle)
    note(
        "The phase is the angle. Those of the factors above the line add, and those below are "
        r"taken away. The angle $\angle(x + iy)$ is $\arctan(y/x)$ where $x > 0$, and half a turn "
        "from that where $x < 0$."
        if is_answer
        else "The phase is the angle of the numerator less that of the denominator.",
        boxed(second) if is_answer else second,
    )
    if angle.is_number and angle != 0:
        degrees = angle * 180 / sp.pi
        about = "" if degrees.is_Rational else "about "
        note("That is @about$@degrees$ degrees.", about=about, degrees=in_decimals(degrees))
    return M, phi


def _ending(name: Term, middle: list[Term], value: sp.Expr) -> Equation:
    digits = ["~", in_decimals(value)] if value.is_number and not value.is_Rational else []
    return eq(name, *middle, value, *digits)


def frequency_response(G: Mat, point: Scalar, written: sp.Expr, result: sp.Matrix) -> None:
    sizes, angles = result.magnitude, result.phase
    note(
        r"The frequency response is the value of $G$ at $@point$. Once the transient of a stable "
        r"system has decayed, a sinusoid of that frequency is scaled by the gain $M$ and shifted "
        r"by the phase $\varphi$, where",
        statement(r"G(@point) = M e^{i \varphi}", point=written),
        point=written,
    )
    for row in range(G.rows):
        for column in range(G.cols):
            gain = Gain(G[row, column], point, written, place_index(G.shape, row, column))
            if gain.index:
                entry = named(f"G_{{{gain.index}}}(@x)", gain.g, x=current().variable)
                note("From input @j to output @i,", entry, i=row + 1, j=column + 1)
            note_rectangular(gain, is_answer=True)
            if gain.sides()[0]:
                note_polar(gain, gain.index, sizes[row, column], angles[row, column])


def at_a_pole(g: Scalar, point: Scalar) -> None:
    x, (num, den) = current().variable, Poly.fraction(g)
    note(
        "Put $@x = @point$ into the numerator and the denominator of $@g$.",
        [eq(at(group(p), {x: point}), p(point)) for p in (num, den) if p.written_degree() > 0],
        x=x,
        point=point,
        g=single(Mat([[g]])),
    )
    obstacle(
        "Only the denominator is zero. So $@point$ is a pole, and the gain is infinite.",
        point=point,
    )
