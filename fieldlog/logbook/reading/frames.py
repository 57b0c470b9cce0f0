"""Entries as a pandas table."""

from collections.abc import Sequence
from datetime import tzinfo
from math import inf
from typing import Any

import pandas as pd

from fieldlog.records import AnyEntry, Record
from fieldlog.records.specs import UNLIMITED, Number, Numbers, Spec, Time


def frame(kind: type[Record], entries: Sequence[AnyEntry], zone: tzinfo) -> pd.DataFrame:
    """Numbers are floats here, for analysis; the rules judge the decimals that were typed."""
    columns = {
        name: _column(spec, [getattr(entry.record, name) for entry in entries], zone)
        for name, spec in kind.specs().items()
    }
    return pd.DataFrame({"id": pd.Series([entry.id for entry in entries], dtype=object), **columns})


def _column(spec: Spec, values: list[Any], zone: tzinfo) -> "pd.Series[Any]":
    if isinstance(spec, Time):
        return pd.to_datetime(pd.Series(values, dtype=object), utc=True).dt.tz_convert(zone)
    if isinstance(spec, Numbers):
        values = [each and [number if spec.whole else float(number) for number in each] for each in values]
    elif isinstance(spec, Number):
        values = [inf if each == UNLIMITED else each for each in values]
        return pd.Series(values, dtype="Int64" if spec.whole else "float64")
    return pd.Series([list(each) if isinstance(each, tuple) else each for each in values], dtype=object)
