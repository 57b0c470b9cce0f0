"""A logger's rows are read a column at a time and sealed from one body. They must come out as single ones would."""

import hashlib
import json
import sqlite3
from calendar import timegm
from contextlib import closing
from datetime import UTC, datetime, timedelta, timezone
from decimal import Decimal
from zoneinfo import ZoneInfo

import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fieldlog import InputError
from fieldlog.importers import Options, plan_import, run_import
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.records import KINDS
from fieldlog.records.specs import Number
from fieldlog.records.times import iso_times
from fieldlog.store.file import AT_ONCE
from fieldlog.store.lines import all_microseconds
from yard import TANK

START = datetime(2025, 3, 14, tzinfo=UTC)
SHOP, CLIMATE = Options(KINDS["shop"], {"place": "Bay 1"}), Options(KINDS["climate"], {"space": TANK})
HUMIDITY = ("rh", "wet_bulb", "dew_point")  # an import takes one of them


def log(header, lines):
    return Upload("log.csv", "\n".join([header, *lines, ""]).encode())


def minutes(count, cells="20,70"):
    return [f"{START + timedelta(minutes=n):%Y-%m-%d %H:%M},{cells}" for n in range(count)]


def stored(book):
    with closing(sqlite3.connect(book.path)) as file:
        return file.execute("SELECT id, body, at FROM entry ORDER BY seq").fetchall()


@pytest.mark.parametrize("place", ["Bay 1", '100% "wet" {0} %s', '\\u0000 "\\u0000"', "第1工場"])
def test_each_body_is_canonical_json_that_names_the_one_before(boat, place):
    lines = ["2025-03-14 09:00,20.0,70", "2025-03-14 09:01,20.00,70", "2025-03-14 09:02,-0.5,1e1"]
    run_import(boat, log("Time,Temp (°C),RH (%)", lines), Options(KINDS["shop"], {"place": place}))
    (before, _body, _at), *rows = stored(boat)[-4:]
    for n, ((entry_id, body, at), air, rh) in enumerate(
        zip(rows, ("20.0", "20.00", "-0.5"), ("70", "70", "10"), strict=True)
    ):
        content = json.loads(body)
        assert body == json.dumps(content, sort_keys=True, separators=(",", ":"), ensure_ascii=False)
        assert (entry_id, content["parents"]) == (hashlib.sha256(body.encode()).hexdigest(), [before])
        assert content["fields"] == {
            "air_temp": air,
            "at": f"2025-03-14T09:0{n}:00+09:00",
            "by": boat.by,
            "place": place,
            "rh": rh,
        }
        assert at == (START.timestamp() + 60 * n) * 10**6
        before = entry_id


def test_a_log_longer_than_one_statement_is_whole_and_known_again(boat):
    count, told = 2 * AT_ONCE + 1, []
    plan = run_import(boat, log("Time,Temp (°C),RH (%)", minutes(count)), SHOP, lambda *step: told.append(step))
    assert (plan.count, len(boat.entries("shop")), boat.verify().intact) == (count, count, True)
    shares = [done / total for done, total in told]
    assert (shares, shares[0], shares[-1]) == (sorted(shares), 0, 1)
    again = run_import(boat, log("Time,Temp (°C),RH (%)", minutes(count + 2, "20.0,70.0")), SHOP)
    assert (again.count, again.known) == (2, count)


def test_an_import_that_is_stopped_midway_leaves_nothing(boat):
    def stop(done, total):
        if done > 0.9 * total:
            raise KeyboardInterrupt

    before = stored(boat)
    with pytest.raises(KeyboardInterrupt):
        run_import(boat, log("Time,Temp (°C),RH (%)", minutes(2 * AT_ONCE + 1)), SHOP, stop)
    assert stored(boat) == before


@pytest.mark.parametrize("where", [0, 1, 9])
@pytest.mark.parametrize(
    ("cells", "cause"), [("20,20.1", "above the air"), ("101,20", "not 101"), ("20,2O", "not in “O”")]
)
def test_a_bad_row_among_good_ones_is_named_or_left_out(bulker, where, cells, cause):
    lines = minutes(10, "20,20")
    lines[where] = minutes(10, cells)[where]
    source = log("Time,Air temp (°C),Wet bulb (°C)", lines)
    with pytest.raises(InputError, match=f"Line {where + 2}, column .*{cause}"):
        plan_import(bulker, source, CLIMATE)
    plan = plan_import(bulker, source, Options(CLIMATE.kind, CLIMATE.given, skip_bad=True))
    assert [each.line for each in plan.skipped] == [where + 2]
    assert [each.record.at.minute for each in plan.rows] == [n for n in range(10) if n != where]


def test_a_row_more_than_a_day_ahead_is_refused_after_rows_that_are_not(boat):
    lines = [f"{datetime.now(UTC) + timedelta(hours=hours):%Y-%m-%dT%H:%M:%SZ},20,70" for hours in (0, 23, 25)]
    assert plan_import(boat, log("Time,Temp (°C),RH (%)", lines[:2]), SHOP).count == 2
    with pytest.raises(InputError, match=r"Line 4.*future"):
        plan_import(boat, log("Time,Temp (°C),RH (%)", lines), SHOP)


def test_of_rows_with_the_same_figures_only_those_that_lie_ahead_are_left_out(boat):
    lines = [f"{datetime.now(UTC) + timedelta(hours=hours):%Y-%m-%dT%H:%M:%SZ},20,70" for hours in (0, 25, 23, 26, 1)]
    plan = plan_import(boat, log("Time,Temp (°C),RH (%)", lines), Options(SHOP.kind, SHOP.given, skip_bad=True))
    assert (plan.count, [each.line for each in plan.skipped]) == (3, [3, 5])


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(st.data(), st.sampled_from([kind for kind in KINDS.values() if kind.weather]))
def test_a_logger_row_is_refused_just_when_it_would_be_if_typed(bulker, data, kind):
    given, numbers = (SHOP if kind is SHOP.kind else CLIMATE).given, kind.specs().items()
    names = [name for name, spec in numbers if isinstance(spec, Number) and name not in HUMIDITY]
    names.append(data.draw(st.sampled_from([name for name in HUMIDITY if name in kind.specs()])))
    figures = st.tuples(*[st.sampled_from(["5", "20", "40", "101"])] * len(names))
    rows = [("20",) * len(names), *data.draw(st.lists(figures, max_size=8))]
    refused = []
    for line, row in enumerate(rows, 2):
        try:
            bulker.intake().read(kind, {**given, **dict(zip(names, row, strict=True))})
        except InputError:
            refused.append(line)
    lines = [minutes(len(rows), ",".join(row))[n] for n, row in enumerate(rows)]
    columns, units = {name: name for name in names}, {name: kind.specs()[name].unit for name in names}
    plan = plan_import(
        bulker, log(",".join(["Time", *names]), lines), Options(kind, given, columns, units, skip_bad=True)
    )
    assert [each.line for each in plan.skipped] == refused


OFFSETS = [timedelta(hours=9), timedelta(hours=-3.5), timedelta(minutes=-44, seconds=-30)]
ZONES = st.sampled_from([UTC, ZoneInfo("Europe/Oslo"), *map(timezone, OFFSETS)])


@given(st.lists(st.datetimes(START.replace(year=1900, tzinfo=None), START.replace(tzinfo=None), timezones=ZONES)))
def test_a_column_of_times_is_spelt_and_counted_as_each_alone(moments):
    moments += [each.astimezone(UTC) for each in moments] + [each.replace(tzinfo=UTC) for each in moments]
    assert list(iso_times(moments)) == [each.isoformat() for each in moments]
    assert all_microseconds(moments) == [timegm(each.utctimetuple()) * 10**6 + each.microsecond for each in moments]


def test_a_files_own_repeats_count_once_but_another_figure_or_moment_is_new(boat):
    cells = ("00,20,70", "00,20.0,70", "00,20,71", "00,20,", "00.5,20,70")
    plan = run_import(boat, log("Time,Temp (°C),RH (%)", [f"2025-03-14 09:00:{each}" for each in cells]), SHOP)
    assert (plan.count, plan.known) == (4, 1)


def test_a_repeat_is_known_after_its_space_was_renamed(bulker):
    source = log("Time,Temp (°C),RH (%)", minutes(3))
    run_import(bulker, source, CLIMATE)
    space = next(each for each in bulker.entries("space") if each.fields["name"] == TANK)
    bulker.correct(space.id, reason="as on the drawing", name="No.1 WBT")
    assert run_import(bulker, source, Options(CLIMATE.kind, {"space": "No.1 WBT"})).known == 3


FIGURES = st.sampled_from(["", "-", "20", "20.5", "21"])
SPELLINGS = ["{:%Y-%m-%d %H:%M:%S},", "{:%Y-%m-%dT%H:%M:%S%z},", "{:%d %b %Y %I:%M %p},", "{:%Y/%m/%d,%H:%M}"]


@settings(max_examples=60, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(
    st.lists(
        st.tuples(st.sampled_from(["", "", "〃", "Bay 1", "Bay 2"]), FIGURES, FIGURES, st.booleans()), max_size=60
    ),
    st.sampled_from([datetime(2025, 3, 29, 12, tzinfo=UTC), datetime(2025, 10, 25, 12, tzinfo=UTC)]),
    st.sampled_from(SPELLINGS),
)
def test_places_gaps_and_the_change_of_the_clocks_come_out_row_by_row(boat, rows, start, spelling):
    lines, expected, place = [], [], None
    for n, (written, air, rh, headed) in enumerate([("Bay 1", "20", "20", False), *rows]):
        at = start + timedelta(minutes=30 * n)
        place = written if written.startswith("Bay") else place
        cells = spelling.format(at.astimezone(ZoneInfo("Europe/Oslo")))
        if 0 <= at.hour <= 1:  # a gap in the hour that comes twice would hide which is meant
            air = "20"
        lines += ["Date,Time,Place,Temp (°C),RH (%)"] * headed + [f"{cells},{written},{air},{rh}"]
        if air.strip("-"):
            expected.append((at, place, Decimal(air), Decimal(rh) if rh.strip("-") else None))
    source = log("Date,Time,Place,Temp (°C),RH (%)", lines)
    plan = plan_import(boat, source, Options(SHOP.kind, timezone="Europe/Oslo"))
    assert [(e.record.at, e.record.place, e.record.air_temp, e.record.rh) for e in plan.rows] == expected
