"""Tablets whose clocks are wrong."""

from contextlib import contextmanager
from datetime import UTC, datetime, timedelta
from unittest.mock import patch

import pytest

from driving import driving
from fieldlog import InputError
from fieldlog.logbook.writing import appending
from yard import blocks, import_readings, logger_file

BAY = {"place": "Bay 1", "air_temp": 20, "rh": 70}
TRIAL = {"point": "sea-trial"}


@contextmanager
def clock(**off):
    with patch.object(appending, "now", lambda: datetime.now(UTC) + timedelta(**off)):
        yield


def elsewhere(book, work, **off):
    with type(book).open(book.backup(), by="B") as tablet, clock(**off):
        done = work(tablet)
    book.merge(tablet.path)
    return done


def flagged(book):
    return {each.entry_id for each in book.status().blockers if each.group == "Clocks"}


@pytest.mark.parametrize(("minutes", "count"), [(55, 0), (65, 2)])
def test_entries_recorded_well_after_one_that_follows_them_stay_flagged(boat, minutes, count):
    elsewhere(boat, lambda tablet: [tablet.add("shop", **BAY) for _n in range(2)], minutes=minutes)
    assert len(flagged(boat)) == count
    boat.add("shop", **BAY)
    with type(boat).open(boat.backup()) as copy, clock(days=2):
        copy.note({f"arrived {each}": None for each in copy.recall("arrived ")})
        assert len(flagged(copy)) == count


def test_what_came_from_the_future_stays_flagged_when_its_time_has_passed(boat):
    third = boat.backup()
    early = elsewhere(boat, lambda tablet: tablet.add("shop", **BAY), hours=3)
    with clock(days=1), type(boat).open(third) as other:
        other.merge(boat.path)
        assert flagged(boat) == flagged(other) == {early.id}
        boat.accept_times([], "The time is right to the hour.")
        assert flagged(boat) == set()


def test_an_observation_in_the_future_is_corrected_and_cannot_be_accepted(boat, run):
    early = elsewhere(boat, lambda tablet: tablet.add("shop", **BAY), days=365)
    assert "dated in the future" in run("clocks", boat.path)[1]
    with pytest.raises(InputError, match="future"):
        boat.accept_times([], "x")
    boat.correct(early.id, reason="wrong clock", at="2025-03-03 09:00")
    assert flagged(boat) == set()


def test_a_planned_attendance_may_lie_ahead(boat):
    boat.add("attendance", at=datetime.now(UTC) + timedelta(days=30), result="planned", **TRIAL)
    assert flagged(boat) == set()


def test_a_clock_that_was_reset_flags_where_it_begins_and_not_the_whole_logbook(boat, run):
    last = [boat.add("shop", **BAY) for _n in range(5)][-1]
    late = elsewhere(boat, lambda tablet: tablet.add("shop", **BAY), days=-2000)
    assert flagged(boat) == {last.id, late.id}
    assert run("clocks", boat.path, last.short, "--accept", "Ours was right.", "--by=A")[0] == 0
    assert flagged(boat) == {late.id}


def test_an_import_is_flagged_once(boat, tmp_path):
    plan = elsewhere(boat, lambda tablet: import_readings(tablet, logger_file(tmp_path, 300)), days=3)
    boat.add("shop", **BAY)
    assert flagged(boat) == {plan.entry.id}


@pytest.mark.parametrize("hours", [5, 24 * 365])
def test_an_entry_never_settles_one_that_was_written_in_knowledge_of_it(boat, hours):
    elsewhere(boat, lambda tablet: tablet.add("attendance", result="accepted", **TRIAL), hours=hours)
    elsewhere(boat, lambda tablet: tablet.add("confirmation", item="shop-dust", result="met"), hours=hours)
    rejected = boat.add("attendance", result="rejected", **TRIAL)
    dusty = boat.add("confirmation", item="shop-dust", result="not-met")
    assert [blocks(boat, each) for each in (rejected, dusty)] == [True, True]
    boat.add("attendance", result="accepted", at=datetime.now(UTC) + timedelta(hours=6), **TRIAL)
    assert not blocks(boat, rejected)


def test_a_rejection_typed_in_late_is_settled_by_the_acceptance_that_came_after_it(boat):
    boat.add("attendance", result="accepted", at="2025-03-05 09:00", **TRIAL)
    assert not blocks(boat, boat.add("attendance", result="rejected", at="2025-03-03 09:00", **TRIAL))


def test_a_clock_that_is_behind_the_logbook_is_warned_of_on_opening(boat, run):
    assert run("list", boat.path)[2] == ""
    with clock(hours=-2):
        assert "If this clock is behind" in run("list", boat.path)[2]


async def test_in_the_app_the_warning_shows_and_a_time_is_accepted_on_its_entry(boat):
    elsewhere(boat, lambda tablet: tablet.add("shop", **BAY), hours=3)
    async with driving(boat.path, size=(110, 40)) as user:
        await user.sees("If this clock is behind")
        await user.tap("Clocks (1)")
        await user.tap("It was recorded")
        await user.tap("Its time stands")
        await user.type("Checked")
        await user.until(lambda: not flagged(boat))
