"""What blocks delivery, and what settles it."""

import pytest

from fieldlog import InputError
from yard import TANK, blocks, finding, new_boat, verdict

SALT = {"space": TANK, "stage": "secondary"}


def test_a_bad_reading_blocks_only_through_the_work_done_under_it(boat):
    cold = boat.add("shop", place="Bay 1", air_temp=10, rh=70)
    assert not blocks(boat, cold)
    assert blocks(boat, boat.add("layup", part="Hull", place="Bay 1"))
    with pytest.raises(InputError, match="retest_of"):
        boat.add("shop", place="Bay 1", air_temp=20, retest_of=cold.id)


def test_only_a_retest_that_passes_settles_a_failure(bulker):
    first = bulker.add("salt", nacl=60, **SALT)
    second = bulker.add("salt", nacl=55, retest_of=first.id, **SALT)
    assert blocks(bulker, second)
    third = bulker.add("salt", nacl=20, retest_of=second.id, **SALT)
    assert not any(blocks(bulker, each) for each in (first, second, third))
    assert verdict(bulker, first, "pspc.salt.limit") == "fail"
    bulker.void(third.id, reason="wrong patch")
    assert blocks(bulker, second)


def test_a_retest_elsewhere_settles_nothing(bulker):
    first = bulker.add("salt", block="B1", nacl=60, **SALT)
    bulker.add("salt", block="B2", nacl=5, retest_of=first.id, **SALT)
    assert blocks(bulker, first)


def test_touched_up_spots_replace_their_readings_and_the_rest_stay(bulker):
    first = bulker.add("dft", space=TANK, readings=[330, 250, 340, 350])
    retest = bulker.add("dft", readings=[360], replaces=[2], retest_of=first.id)
    values = finding(bulker, retest, "pspc.dft.90-10").values
    assert (values["count"], values["min"]) == (4, 330)
    assert (verdict(bulker, first, "pspc.dft.90-10"), blocks(bulker, first)) == ("fail", False)


@pytest.mark.parametrize(("count", "expected"), [(3, "open"), (4, "pass")])
def test_a_whole_retest_needs_as_many_readings_as_the_set_had(bulker, count, expected):
    first = bulker.add("dft", space=TANK, readings=[330, 250, 340, 350])
    assert verdict(bulker, bulker.add("dft", readings=[330] * count, retest_of=first.id), "pspc.dft.90-10") == expected


def test_a_coating_nonconformity_is_decided_by_an_inspector_of_two_years(bulker):
    bulker.add("person", name="New", qualification="nace-2", years="1.9", expires="2099-01-01")
    salt = bulker.add("salt", nacl=60, **SALT)
    ncr = bulker.add("ncr", description="Salty", entry=salt.id)
    early = bulker.add("action", ncr=ncr.id, by="New", description="Washed", closes=True)
    assert verdict(bulker, early, "pspc.action.authority") == "fail"
    assert (blocks(bulker, ncr), blocks(bulker, salt)) == (True, True)
    bulker.add("action", ncr=ncr.id, description="Wash with fresh water")
    assert blocks(bulker, ncr)
    bulker.add("action", ncr=ncr.id, by="New", description="Verified", closes=True)
    assert not any(blocks(bulker, each) for each in (ncr, salt, early))


@pytest.mark.parametrize(
    ("length", "point", "result", "remote", "expected"),
    [
        (18, "moulding", "accepted", False, "pass"),
        (18, "moulding", "waived", False, "pass"),
        (18, "moulding", "remarks", False, "warn"),
        (18, "moulding", "rejected", False, "fail"),
        (18, "moulding", "planned", False, "open"),
        (18, "moulding", "omitted", False, "fail"),
        (18, "moulding", "accepted", True, "warn"),
        (18, "material-test", "accepted", True, "pass"),
        (18, "sea-trial", "waived", False, "fail"),
        (19.9, "strength-test", "omitted", False, "pass"),
        (20, "strength-test", "omitted", False, "fail"),
    ],
)
def test_attendance(tmp_path, length, point, result, remote, expected):
    with new_boat(tmp_path / "a.fieldlog", length=length) as boat:
        entry = boat.add("attendance", point=point, result=result, remote=remote, surveyor="S")
        assert verdict(boat, entry, "survey.attendance") == expected


def test_a_later_attendance_settles_an_earlier_one_of_the_same_part_only(boat):
    rejected = boat.add("attendance", point="moulding", part="Hull", result="rejected", surveyor="S")
    boat.add("attendance", point="moulding", part="Deck", result="accepted", surveyor="S")
    assert blocks(boat, rejected)
    boat.add("attendance", point="moulding", part="Hull", result="accepted", surveyor="S")
    assert not blocks(boat, rejected)


@pytest.mark.parametrize(
    ("gauge", "at", "expected"),
    [("G1", "2025-03-03 23:59", "pass"), ("G1", "2025-03-04 00:00", "fail"), ("G2", "2025-03-03 09:00", "open")],
)
def test_calibration_holds_through_its_last_day(bulker, gauge, at, expected):
    bulker.add("instrument", name="G1", calibrated_until="2025-03-03")
    assert (
        verdict(bulker, bulker.add("salt", at=at, instrument=gauge, nacl=5, **SALT), "instrument.calibration")
        == expected
    )


def test_a_yard_may_tighten_a_limit_and_never_loosen_it(boat):
    (name,) = boat.ledger().pack.rules["frp.shop.temp"].figures
    with pytest.raises(InputError, match="loosen"):
        boat.add("limit", rule="frp.shop.temp", name=name, value=14)
    boat.add("limit", rule="frp.shop.temp", name=name, value=18)
    found = finding(boat, boat.add("shop", place="Bay 1", air_temp=17), "frp.shop.temp")
    assert found.verdict == "fail"
    assert "18†" in found.message


def test_a_check_that_crashes_is_open(boat, monkeypatch):
    monkeypatch.setattr("fieldlog.rules.pack.Rule.__getitem__", lambda _rule, _name: 1 / 0)
    assert verdict(boat, boat.add("shop", place="Bay 1", air_temp=20), "frp.shop.temp") == "open"


@pytest.mark.parametrize(
    ("kind", "failed", "other"),
    [
        ("salt", {"stage": "primary", "nacl": 200}, {"stage": "secondary", "nacl": 5}),
        ("inspection", {"stage": "final", "result": "rejected"}, {"stage": "primary", "result": "accepted"}),
        (
            "dft",
            {"member": "complex", "extent": 1, "readings": [100] * 5},
            {"member": "flat", "extent": 1, "readings": [330] * 5},
        ),
        (
            "dft",
            {"member": "flat", "extent": 90, "readings": [330]},
            {"member": "flat", "extent": 5, "readings": [330]},
        ),
    ],
)
def test_a_retest_of_something_else_settles_nothing(bulker, kind, failed, other):
    entry = bulker.add(kind, space=TANK, **failed)
    bulker.add(kind, space=TANK, retest_of=entry.id, **other)
    assert blocks(bulker, entry)


@pytest.mark.parametrize(("result", "expected"), [(139, "fail"), (140, "pass")])
def test_a_retest_is_held_to_the_design_value_that_it_leaves_out(boat, result, expected):
    test = {"stage": "strength", "part": "Hull"}
    weak = boat.add("laminate-test", tensile=[120] * 5, design_tensile=140, **test)
    assert (
        verdict(boat, boat.add("laminate-test", tensile=[result] * 5, retest_of=weak.id, **test), "frp.test.tensile")
        == expected
    )


def test_a_closed_nonconformity_does_not_settle_a_fault_found_later(boat):
    work = boat.add("layup", at="2025-03-03 09:00", part="Hull", place="Bay 1", overlap_mm=40)
    ncr = boat.add("ncr", description="Short overlap, and no climate reading", entry=work.id)
    boat.add("action", ncr=ncr.id, description="Overlaid", closes=True)
    assert not blocks(boat, work)
    boat.add("shop", at="2025-03-03 08:30", place="Bay 1", air_temp=5, rh=70)
    assert blocks(boat, work)
    boat.add("action", ncr=ncr.id, description="Post-cured and tested", closes=True)
    assert not blocks(boat, work)


def test_a_fresh_batch_does_not_clear_a_mix_that_was_laid(boat):
    weak = boat.add("mix", code="M1", resin="RES-1", resin_kg=10, hardener_g=10)
    boat.add("mix", code="M2", resin="RES-1", resin_kg=10, hardener_g=150, retest_of=weak.id)
    boat.add("layup", part="Hull", place="Bay 1", mixes="M1")
    assert blocks(boat, weak)


@pytest.mark.parametrize(("at", "expected"), [("09:25", None), ("09:26", "warn")])
def test_work_that_names_a_spent_mix_is_queried(boat, at, expected):
    boat.add("mix", at="2025-03-03 09:00", code="M1", resin="RES-1", resin_kg=10, hardener_g=150)
    work = boat.add("layup", at=f"2025-03-03 {at}", part="Hull", place="Bay 1", mixes="M1")
    assert verdict(boat, work, "frp.work.mix-time") == expected
