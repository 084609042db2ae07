"""What the derivations of observers and of closed loops share: equations with their numbers."""

from __future__ import annotations

from symlti.algebra import Mat
from symlti.design.plants import signed
from symlti.steps import Statement, Term, named, show, statement
from symlti.systems.exact import Plant


def rate_of(name: str, system: Plant) -> str:
    """Return LaTeX for the derivative of a signal, or for its next value."""
    return f"{name}^{{+}}" if system.discrete else rf"\dot{{{name}}}"


def next_value(system: Plant) -> str:
    """Return the sentence that says what `rate_of` writes, where that needs saying."""
    return " A raised plus marks the value at the next step." * system.discrete


def signal_equation(left: str, *terms: tuple[Mat, str]) -> Statement:
    """Return `left` = M₁ v₁ + M₂ v₂ + ..., for matrices and the LaTeX of their signals."""
    parts = []
    for M, signal in terms:
        if M != M * 0:
            is_negative = M.shape == (1, 1) and M[0, 0].has_minus_sign()
            size, name = -M if is_negative else M, named(signal, 0)
            part = name if size == Mat.eye(M.rows) else show(size) * name
            parts.append(-part if is_negative else part)
    return statement(left + " = @right", right=sum(parts))


class SignedGain:
    """A state gain as the user writes it, and the formulas in which it occurs."""

    def __init__(self, K: Mat, sign: int) -> None:
        self.K = K  # of u = -Kx
        self.name, self.sign = named("K", signed(K, sign)), sign
        self.law = "-K" if sign < 0 else "K"

    def fed(self, first: Term | None, product: Term) -> Term:
        """Return `first` - `product` for u = -Kx, or their sum for u = Kx."""
        if first is None:
            return -product if self.sign < 0 else product
        return first - product if self.sign < 0 else first + product

    def opposed(self, product: Term) -> Term:
        return product if self.sign < 0 else -product
