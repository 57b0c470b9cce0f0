"""Film thickness in bars whose edges fall on the limits, so that no bar holds both a good and a thin reading."""

from bisect import bisect_left
from collections.abc import Iterable
from decimal import Decimal
from itertools import pairwise
from typing import NamedTuple

_TENTHS = range(7, 20)  # of NDFT; the first and last bars take in all that lies beyond


class Bar(NamedTuple):
    start: Decimal | None
    readings: int
    thin: bool  # below NDFT


def histogram(readings: Iterable[Decimal], ndft: Decimal) -> list[Bar]:
    ordered, edges = sorted(readings), [ndft * tenth / 10 for tenth in _TENTHS]
    cuts = [0, *(bisect_left(ordered, edge) for edge in edges), len(ordered)]
    starts = [None, *edges]
    return [Bar(at, end - cut, at is None or at < ndft) for at, (cut, end) in zip(starts, pairwise(cuts), strict=True)]
