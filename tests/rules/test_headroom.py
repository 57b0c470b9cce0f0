"""What would cure a bad reading. Dew points are from psychrolib."""

import math
import re

import psychrolib
import pytest

from fieldlog.rules.headroom import cure_for
from yard import TANK

psychrolib.SetUnitSystem(psychrolib.SI)


def cure(book, **figures):
    return cure_for(book.ledger(), book.add("climate", space=TANK, **figures).record)


def passes(book, **figures):
    return all(each.verdict == "pass" for each in book.findings(book.add("climate", space=TANK, **figures).id))


def test_cold_steel_is_cured_either_way_and_by_no_less(bulker):
    degrees, rh = map(float, re.findall(r"[\d.]+\d", cure(bulker, air_temp=20, rh=80, steel_temp=18)))
    assert degrees == pytest.approx(psychrolib.GetTDewPointFromRelHum(20, 0.8) + 3 - 18, abs=0.11)
    assert rh == math.floor(100 * psychrolib.GetRelHumFromTDewPoint(20, 15))
    assert [
        passes(bulker, air_temp=20, rh=80, steel_temp=round(18 + each, 1)) for each in (degrees, degrees - 0.1)
    ] == [True, False]
    assert [passes(bulker, air_temp=20, rh=each, steel_temp=18) for each in (rh, rh + 1)] == [True, False]


@pytest.mark.parametrize(("rh", "steel", "said"), [(90, 30, "84"), (90, 18, "72"), (84, 30, "")])
def test_damp_air_is_dried_far_enough_for_the_steel_too(bulker, rh, steel, said):
    assert cure(bulker, air_temp=20, rh=rh, steel_temp=steel) == (said and f"Dry the air to {said} %.")


def test_the_makers_limits_and_the_shops(bulker, boat):
    bulker.correct(bulker.entries("system")[0].id, reason="data sheet", steel_temp_min=5, rh_max=80)
    assert cure(bulker, air_temp=4, rh=50, steel_temp="3.5") == "Warm the steel by 1.5 °C."
    assert cure(bulker, air_temp=20, rh=82, steel_temp=30) == "Dry the air to 80 %."
    assert cure_for(boat.ledger(), boat.add("shop", place="Bay", air_temp="13.25").record) == "Warm the air by 1.8 °C."
