"""Specimen results from loads and sizes, by the formulas of Guidance 4.1.2 and 4.4.4."""

from collections.abc import Callable, Sequence
from decimal import Decimal

from fieldlog.records.numbers import exact
from fieldlog.records.testing import Witnessed

Formula = Callable[..., Decimal]

FORMULAS: dict[str, Formula] = {
    "tensile": lambda load, b, t: load / (b * t),
    "tensile_modulus": lambda slope, b, t, gauge: gauge * slope / (b * t),
    "flexural": lambda load, b, t, span: 3 * load * span / (2 * b * t**2),
    "flexural_modulus": lambda slope, b, t, span: span**3 * slope / (4 * b * t**3),
    "sandwich_shear": lambda load, b, skin, core: load / (2 * (skin + core) * b),
    "sandwich_tensile": lambda load, b, skin, core, ratio: load / (2 * skin * b + core * b * ratio),
    "per_area": lambda load, length, b: load / (length * b),
    "compressive_modulus": lambda slope, length, b, t: t * slope / (length * b),
    "core_flexural": lambda load, b, t, outer: 3 * load * outer / (b * t**2),
    "core_flexural_modulus": lambda slope, b, t, outer, inner: 3 * outer * inner**2 * slope / (4 * b * t**3),
    "specific_gravity": lambda grams, length, b, t: 1000 * grams / (length * b * t),
    "water_uptake": lambda dry, wet, length, b, t: (wet - dry) * 10_000 / (2 * (length * b + b * t + t * length)),
    "gain": lambda before, after: 100 * (after - before) / before,
    "loss": lambda before, after: 100 * (before - after) / before,
    "moisture": lambda moist, dried: 100 * (moist - dried) / dried,
    "weight_deviation": lambda grams, size, nominal: 100 * abs(grams / size - nominal) / nominal,
}


def computed(formula: str, *columns: Sequence[Decimal]) -> list[Decimal]:
    """A column of one figure holds for every specimen; the first column tells how many there are."""
    rows = ([column[n if len(column) > 1 else 0] for column in columns] for n in range(len(columns[0])))
    return [exact(FORMULAS[formula](*row)) for row in rows]


def columns_of(record: Witnessed, fields: Sequence[str]) -> list[Sequence[Decimal]]:
    return [getattr(record, field) for field in fields]


def mean(values: Sequence[Decimal]) -> Decimal:
    return exact(sum(values, Decimal(0)) / len(values))
