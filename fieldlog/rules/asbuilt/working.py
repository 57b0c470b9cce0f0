"""Arithmetic that shows its working, so that the sum printed for the surveyor is the sum that was done."""

from decimal import Decimal
from typing import NamedTuple

from fieldlog.records.numbers import exact, figure

_SUM, _PRODUCT, _ATOM = range(3)


class Term:
    def __init__(self, value: Decimal | int, text: str = "", binding: int = _ATOM) -> None:
        self.value = Decimal(value)
        self.text, self._binding = text or figure(self.value, places=4), binding

    def _within(self, binding: int) -> str:
        return self.text if self._binding >= binding else f"({self.text})"

    def __add__(self, other: "Term") -> "Term":
        return Term(self.value + other.value, f"{self.text} + {other.text}", _SUM)

    def __sub__(self, other: "Term") -> "Term":
        return Term(self.value - other.value, f"{self.text} − {other._within(_PRODUCT)}", _SUM)

    def __mul__(self, other: "Term") -> "Term":
        if self.text == "1" or other.text == "1":
            return other if self.text == "1" else self
        return Term(self.value * other.value, f"{self._within(_PRODUCT)} × {other._within(_PRODUCT)}", _PRODUCT)

    def __truediv__(self, other: "Term") -> "Term":
        return Term(self.value / other.value, f"{self._within(_PRODUCT)} / {other._within(_ATOM)}", _PRODUCT)

    def __pow__(self, power: int) -> "Term":
        return Term(self.value**power, f"{self._within(_ATOM)}^{power}")


def root(term: Term) -> Term:
    return Term(term.value.sqrt(), f"√{term._within(_ATOM)}")


def cube_root(term: Term) -> Term:
    return Term(exact(term.value ** (Decimal(1) / 3)), f"({term.text})^(1/3)")


def greater(*terms: Term) -> Term:
    return Term(max(each.value for each in terms), f"max({', '.join(each.text for each in terms)})")


def lesser(*terms: Term) -> Term:
    return Term(min(each.value for each in terms), f"min({', '.join(each.text for each in terms)})")


class Between(NamedTuple):
    least: Term | None
    most: Term | None
