"""Values as people type them: read rightly, or refused by name."""

from datetime import UTC, datetime, timedelta
from decimal import Decimal

import pytest
from hypothesis import given
from hypothesis import strategies as st

from fieldlog import InputError
from fieldlog.records.numbers import figure, read_number
from yard import TANK


@pytest.mark.parametrize(
    ("typed", "unit", "meant"),
    [
        ("19,5", "°C", "19.5"),
        ("１９．５", "°C", "19.5"),
        ("−3", "°C", "-3"),
        ("－３", "°C", "-3"),
        ("19.5 ℃", "°C", "19.5"),
        ("68°F", "°C", "20"),
        ("65％", "%", "65"),
        ("0,125", "mm", "0.125"),
        ("10 mil", "µm", "254"),
        ("500 g", "kg", "0.5"),
        (16.4, "°C", "16.4"),
    ],
)
def test_a_number_is_read_as_it_was_meant(typed, unit, meant):
    assert read_number(typed, unit) == Decimal(meant)


@pytest.mark.parametrize("typed", ["1,200", "abc", "", "nan", float("inf"), "1.2.3", "5 kg", "1 2", True, "1e999"])
def test_what_is_no_temperature_or_could_be_two_is_refused(typed):
    with pytest.raises(ValueError, match=r"\w"):
        read_number(typed, "°C")


@given(st.decimals(-999, 999, places=2), st.sampled_from(".,"), st.sampled_from("-−－"), st.booleans())
def test_any_spelling_of_a_number_reads_back(number, point, minus, wide):
    text = f"{number}".replace(".", point).replace("-", minus)
    assert read_number(text.translate({48 + n: 0xFF10 + n for n in range(10)}) if wide else text) == number


@given(st.text("0123456789.,-+eE ２．−°FCm\x00", max_size=10))
def test_any_text_is_a_finite_number_or_refused(text):
    try:
        number = read_number(text, "°C")
    except ValueError:
        return
    assert number.is_finite()


def test_a_figure_is_never_rounded_onto_its_limit():
    assert figure(Decimal("2.96"), 3) == "2.96"
    assert figure(Decimal("2.44"), 3) == "2.4"


WEATHER = {"space": TANK, "air_temp": 20, "rh": 60}
FILM = {"space": TANK, "readings": [330]}


@pytest.mark.parametrize(
    ("kind", "fields", "at_fault"),
    [
        ("climate", WEATHER | {"air_temp": "warm"}, "air_temp"),
        ("climate", WEATHER | {"air_temp": " "}, "air_temp"),
        ("climate", WEATHER | {"rh": "105.1"}, "rh"),
        ("climate", WEATHER | {"rh": -1}, "rh"),
        ("climate", WEATHER | {"wet_bulb": 20.1}, "wet_bulb"),
        ("climate", WEATHER | {"space": "WBT 9"}, "space"),
        ("climate", WEATHER | {"colour": "red"}, "colour"),
        ("climate", WEATHER | {"at": "03/04/2025 09:00"}, "at"),
        ("climate", WEATHER | {"at": datetime.now(UTC) + timedelta(hours=30)}, "at"),
        ("climate", WEATHER | {"note": "a\x1b[2Jb"}, "note"),
        ("dft", FILM | {"readings": []}, "readings"),
        ("dft", FILM | {"readings": [330, -1]}, "readings"),
        ("dft", FILM | {"retest_of": "abcdef12"}, "retest_of"),
        ("coat", {"space": TANK, "type": "full", "number": 1, "at": "2025-03-03 09:00", "until": "08:59"}, "until"),
        ("salt", {"space": TANK, "stage": "secondary", "nacl": -1}, "nacl"),
        ("salt", {"space": TANK, "stage": "secondary", "conductivity": 30, "blank": 2}, "factor"),
        ("salt", {"space": TANK, "stage": "secondary", "conductivity": 3, "blank": 4, "factor": 1}, "blank"),
        ("space", {"name": "ｗｂｔ　１"}, "name"),
    ],
)
def test_impossible_input_is_refused_by_field_with_nothing_written(bulker, kind, fields, at_fault):
    before = bulker.fingerprint
    with pytest.raises(InputError, match=at_fault) as refusal:
        bulker.add(kind, **fields)
    assert at_fault in refusal.value.fields
    assert bulker.fingerprint == before


def test_a_wet_sensors_humidity_is_kept(bulker):
    assert bulker.add("climate", **WEATHER | {"rh": 105}).fields["rh"] == 105


def test_a_time_is_in_the_ships_zone_unless_it_has_an_offset(bulker):
    assert bulker.add("climate", at="2025-03-03 09:00", **WEATHER).at == datetime(2025, 3, 3, 0, tzinfo=UTC)
    assert bulker.add("climate", at="2025-03-03T09:00+01:00", **WEATHER).at.utcoffset() == timedelta(hours=1)


def test_a_mistyped_lot_is_refused_with_the_nearest_codes(boat):
    with pytest.raises(InputError, match="RES-1"):
        boat.add("mix", code="M1", resin="RES-7", resin_kg=5, hardener_g=60)
