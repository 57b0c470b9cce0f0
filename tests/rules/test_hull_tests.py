"""Which laminate tests stand for a hull, and what they must reach."""

import pytest

from boats import HULL, PLIES, lay, report
from ships import PAPER, change, first, on, owed
from yard import verdict


def test_an_omitted_test_owes_the_sister_ships_report(hull):
    hull.void(first(hull, "laminate-test", stage="material").id, reason="to see")
    change(hull, "attendance", {"point": "material-test"}, result="omitted")
    assert "sister ship" in owed(hull)
    hull.add("document", category="sister-ship-tests", title="Of hull 0", file=PAPER)
    assert owed(hull) == ""


def test_a_hull_that_was_thinned_must_test_as_strong_as_it_was_taken_to_be(hull):
    change(hull, "ship", draught=1, speed=10, service="coastal")
    change(hull, "laminate-test", {"stage": "material"}, flexural=[216] * 5)
    measured = {"item": "bottom-shell", "part": "Hull", "spacing": 0.5}
    # 15.8 × 0.5 × √(1 + 0.026 × 18) = 9.572 mm at 150 N/mm², so 8.5 mm takes 150 × (9.572 / 8.5)² = 190.2.
    hull.add("measurement", value=8.5, **measured)
    for flexural, expected in ((191, "pass"), (190, "fail")):
        test = change(hull, "laminate-test", {"stage": "strength"}, flexural=[flexural] * 5)
        assert verdict(hull, test, "frp.test.allowance") == expected


def test_a_later_ply_makes_the_strength_test_too_early(hull):
    lay(hull, 7, "B9", plies="M450", kg=11)
    assert "must follow the last lay-up" in owed(hull)
    hull.add("laminate-test", at=on(8), stage="strength", part="Hull", plies=PLIES, lots="R, M, W", **report())
    assert owed(hull) == ""


@pytest.mark.parametrize(("area", "owes_test"), [(0.5, False), (0.51, True)])
def test_making_good_the_cut_out_owes_no_new_strength_test(hull, area, owes_test):
    lay(hull, 7, "B9", plies="M450", kg=1, area=area)
    assert ("must follow the last lay-up (2025-03-07" in owed(hull)) == owes_test


@pytest.mark.parametrize(("thickness", "ready"), [(2.12, True), (2.11, False)])
def test_specimens_are_about_as_thick_as_the_plies(hull, thickness, ready):
    change(hull, "laminate-test", thickness=[thickness] * 5)  # 75 % of 2 × 1.055 + 0.715 mm is 2.119
    assert hull.status().ready == ready


def test_a_sandwich_test_stands_for_no_part_without_a_core(hull):
    change(hull, "laminate-test", {"stage": "strength"}, sandwich=True)
    assert "no lay-up names a core" in owed(hull)


def test_a_report_states_its_additives_and_the_filler_of_its_part(hull):
    change(hull, "mix", {"code": "B1"}, filler="Talc, 5 %")
    assert "its report lacks Filler" in owed(hull)
    change(hull, "mix", {"code": "B1"}, filler=None)
    assert owed(hull) == ""
    change(hull, "laminate-test", additives=None)
    assert "its report lacks" in owed(hull)


def strength_test(hull, day, tensile=120, **fields):
    tested = {"part": "Hull", "plies": PLIES, "lots": "R, M, W"} | report(tensile=tensile) | fields
    return hull.add("laminate-test", at=on(day), stage="strength", **tested)


@pytest.mark.parametrize(
    ("retest", "ready"), [({}, True), ({"witness": None}, False), ({"plies": "M450 R800 M450 R800"}, False)]
)
def test_a_failed_test_is_answered_only_by_one_that_stands_for_the_part(hull, retest, ready):
    strength_test(hull, 7, retest_of=strength_test(hull, 6, tensile=80).id, **retest)
    assert hull.status().ready == ready


@pytest.mark.parametrize(("tensile", "expected"), [(150, "pass"), (149, "fail")])
def test_a_parts_design_strength_need_not_be_typed_again(hull, tensile, expected):
    change(hull, "laminate-test", {"stage": "material"}, part="Panel", design_tensile=150, tensile=[160] * 5)
    assert verdict(hull, strength_test(hull, 7, tensile, stands_for=HULL), "frp.test.tensile") == expected


def test_a_sandwich_is_held_to_every_core_that_it_names(hull):
    for code, shear in (("C1", 1), ("C2", 2)):
        hull.add("lot", code=code, material="core", certificate="TA", shear_strength=shear)
    test = strength_test(hull, 7, sandwich=True, core="C1", lots="R, M, W, C2", sandwich_shear=[1.2] * 5)
    assert verdict(hull, test, "frp.test.sandwich-shear") == "fail"


@pytest.mark.parametrize(("part", "ready"), [(None, True), ("Hull", True), ("upper deck", False), ("Dekc", False)])
def test_an_omission_is_for_the_part_that_it_names(hull, part, ready):
    hull.void(first(hull, "laminate-test", stage="material").id, reason="to see")
    change(hull, "attendance", {"point": "material-test"}, result="omitted", part=part)
    hull.add("document", category="sister-ship-tests", title="Of hull 0", file=PAPER)
    assert hull.status().ready == ready
    hull.add("attendance", at=on(2, "15:00"), point="material-test", result="accepted", part=part)
    assert "log one that stands for" in owed(hull)


def test_a_core_is_part_of_what_the_strength_test_follows(hull):
    hull.add("lot", code="C", material="core", certificate="TA", shear_strength=1)
    change(hull, "laminate-test", {"stage": "strength"}, lots="R, M, W, C")
    lay(hull, 7, "B2", method="core", plies=None, lots="C")
    assert "must follow the last lay-up (2025-03-07" in owed(hull)


def test_patches_add_up(hull):
    for day in (6, 7):
        lay(hull, day, f"P{day}", plies="M450", kg=1, area=0.3)
    assert "must follow the last lay-up (2025-03-07" in owed(hull)


@pytest.mark.parametrize(("approved", "weak"), [("1.2", False), ("1.3", True)])
def test_a_sandwich_reaches_what_the_hulls_own_core_is_approved_for(hull, approved, weak):
    for code, shear in (("C1", 1), ("C2", approved)):
        hull.add("lot", code=code, material="core", product="H80", certificate="TA", shear_strength=shear)
    change(hull, "layup", lots="M, W, C2")
    change(hull, "laminate-test", sandwich=True, core="C1", sandwich_shear=[1.2] * 5)
    assert ("approved for lot C2" in owed(hull)) == weak


@pytest.mark.parametrize(("member", "ready"), [("bottom-shell", True), ("upper-deck", False)])
def test_a_weak_bottom_is_not_retested_on_deck(hull, member, ready):
    weak = strength_test(hull, 6, tensile=60, stands_for="bottom-shell")
    strength_test(hull, 7, retest_of=weak.id, stands_for=member)
    assert hull.status().ready == ready


@pytest.mark.parametrize(("shear", "weak"), [(2, False), (1.9, True)])
def test_a_core_with_no_certificate_is_approved_for_what_it_tested_at(hull, shear, weak):
    hull.add("lot", code="C", material="core", core_type="balsa", shear_strength=0.2)
    hull.add("material-test", lot="C", tested="core-shear", results=[2] * 5, minimum=1, witness="S")
    change(hull, "layup", lots="M, W, C")
    change(hull, "laminate-test", sandwich=True, core="C", sandwich_shear=[shear] * 5)
    assert ("approved for lot C" in owed(hull)) == weak


def test_a_cut_out_may_have_the_extra_ply_that_the_hull_has(hull):
    lay(hull, 4, "B2", plies="M450", kg=11)
    change(hull, "laminate-test", {"stage": "strength"}, plies=f"{PLIES} M450")
    assert owed(hull) == ""
