"""A boat's plies against its schedule, its materials in balance, and the shop as it works."""

from decimal import Decimal

import pytest

from boats import FRP, HULL, JOINT, PLIES, lay, stock
from fieldlog import InputError
from fieldlog.rules.laminating.balance import Draw, share_out
from fieldlog.rules.laminating.planner import next_layup
from ships import change, concede, first, on, owed, start
from yard import finding, verdict


@pytest.fixture
def mould(tmp_path):
    with start(tmp_path / "b.fieldlog", FRP) as book:
        stock(book)
        book.add("schedule", part="Hull", members=HULL, plies="M450 R580 / M450 R580 M450", area=10, drawing="L-1")
        yield book


@pytest.mark.parametrize(
    ("laid", "due"),
    [
        ([], ("M450 R580", "10")),
        ([("M450 R580", 9.5)], ("M450 R580 M450", "10")),
        ([("M450 R580", 9.4)], ("M450 R580", "0.6")),
        ([("M450 R580", 5), ("M450 R580", 5)], ("M450 R580 M450", "10")),
        ([("M450 R580", 5), ("M450 R580 M450", 5)], ("M450", "5")),
        ([("M450 M300 R580", 10)], ("M450 R580 M450", "10")),
        ([("R580 M450", 10)], ("R580", "10")),
        ([("M450 R580", 10), ("M450 R580 M450", 10)], None),
    ],
)
def test_what_is_due_next(mould, laid, due):
    for n, (plies, area) in enumerate(laid):
        lay(mould, 3 + n, f"B{n}", plies=plies, area=area)
    found = next_layup(mould.ledger(), "hull")
    assert ((found and (found["plies"], found["area"])) or None) == due


@pytest.mark.parametrize(
    ("kind", "where", "field", "enough", "short", "said"),
    [
        ("layup", {}, "resin_kg", "27.54", "27.55", "is in none of its mixes"),  # 27 kg and 2 %
        ("lot", {"code": "R"}, "quantity", "28.44", "28.43", "more was used"),  # 29 kg ÷ 1.02
        ("lot", {"code": "M"}, "quantity", "8.83", "8.82", "more was used"),  # 9 kg ÷ 1.02
        ("layup", {}, "mat_kg", "11.25", "11.26", "come to 9"),
        ("layup", {}, "mat_kg", "6.75", "6.74", "come to 9"),
        ("lot", {"code": "R"}, "certificate_expires", "2025-03-06", "2025-03-05", "lapsed"),
    ],
)
def test_each_balance_holds_just_to_its_limit(hull, kind, where, field, enough, short, said):
    change(hull, kind, where, **{field: enough})
    assert owed(hull) == ""
    change(hull, kind, where, **{field: short})
    assert said in owed(hull)


@pytest.mark.parametrize(("kg", "ready"), [(13.14, True), (13.13, False)])
def test_resin_that_is_not_typed_is_half_of_what_the_plies_need(hull, kg, ready):
    change(hull, "mix", {"code": "B1"}, resin_kg=kg, hardener_g=200)  # 13.4 kg ÷ 1.02
    assert hull.status().ready == ready


def test_shared_sources_are_shared_out_as_well_as_they_can_be():
    draws = [Draw(None, Decimal(5), ["a", "b"]), Draw(None, Decimal(6), ["a"]), Draw(None, Decimal(1), ["b"])]
    assert share_out(draws, {"a": Decimal(6), "b": Decimal(5)}).short == [0, 0, 1]


@pytest.mark.parametrize(("at", "ready"), [(on(3, "10:00"), False), (on(4, "10:00"), True), (on(4, "10:01"), False)])
def test_the_cure_is_read_within_a_day_of_the_end(hull, at, ready):
    hull.correct(hull.entries("shop")[1].id, reason="to see", at=at)
    assert hull.status().ready == ready


@pytest.mark.parametrize(
    ("end", "sanded", "expected"), [("09:00", None, None), ("08:59", None, "fail"), ("08:59", True, "pass")]
)
def test_wax_is_sanded_after_a_day(mould, end, sanded, expected):
    change(mould, "schedule", plies=f"{PLIES} {PLIES}")
    change(mould, "lot", {"code": "R"}, wax_free=False)
    mould.correct(lay(mould, 3, "B1").id, reason="to see", at=on(3, "08:30"), until=on(3, end))
    found = [each.verdict for each in mould.findings(lay(mould, 4, "B2", sanded=sanded).id) if "wax" in each.rule]
    assert found == ([expected] if expected else [])


def test_a_binned_bucket_never_blocks_unless_it_was_laid(hull):
    layup = first(hull, "layup")
    bad = hull.add("mix", at=on(3, "09:30"), layup=layup.id, resin="R", resin_kg=1, hardener_g=50)
    assert verdict(hull, layup, "frp.layup.mixes") == "fail"
    assert len(hull.status().blockers) == 1
    hull.correct(bad.id, reason="Binned", discarded=True)
    assert owed(hull) == ""
    change(hull, "layup", mixes=["B1", bad.fields["code"]])
    assert "discarded" in owed(hull)


def test_a_failed_mix_in_the_hull_is_not_retested_away(hull):
    bad = change(hull, "mix", {"code": "B1"}, hardener_g=100)
    hull.add("mix", at=on(4), code="B2", resin="R", resin_kg=1, hardener_g=15, retest_of=bad.id)
    assert not hull.status().ready
    concede(hull, entry=bad.id)
    assert owed(hull) == ""


@pytest.mark.parametrize(("density", "expected"), [(None, "open"), (1.0, "pass"), (1.01, "fail")])
def test_hardener_by_volume_takes_its_lots_density(mould, density, expected):
    mould.add("lot", code="H", material="hardener", density=density)
    mix = mould.add("mix", resin="R", lots="H", resin_kg=1, hardener_ml=20)
    assert verdict(mould, mix, "frp.mix.ratio") == expected


def test_a_metering_gun_has_a_ratio_and_no_pot_life(mould):
    change(mould, "lot", {"code": "R"}, pot_life_min=20)
    run = {"at": on(3), "used_at": on(3, "12:00"), "resin": "R", "resin_kg": 30, "hardener_g": 450}
    assert verdict(mould, mould.add("mix", **run), "frp.mix.pot-life") == "fail"
    assert {each.verdict for each in mould.findings(mould.add("mix", metered=True, **run).id)} == {"pass"}


def test_gelcoat_needs_its_mix_and_no_glass(hull):
    hull.add("lot", code="G", material="gelcoat", hardener_min=1, hardener_max=2)
    coat = hull.add("layup", at=on(3, "08:10"), until=on(3, "08:40"), part="Hull", place="Bay", method="gelcoat")
    assert "give its mixes" in owed(hull)
    hull.add("mix", at=on(3, "08:10"), layup=coat.id, resin="G", resin_kg=6, hardener_g=90)
    assert owed(hull) == ""


def test_buckets_number_themselves_and_a_range_names_them(mould):
    codes = [mould.add("mix", resin="R", resin_kg=5, hardener_g=75).fields["code"] for _each in range(5)]
    assert [each.partition("-")[0] for each in codes] == ["B1", "B2", "B3", "B4", "B5"]
    assert max(map(len, codes)) == 7
    assert mould.add("layup", part="Hull", place="Bay", mixes="B1-B3, b5").fields["mixes"] == (*codes[:3], codes[4])
    with pytest.raises(InputError, match="B6"):
        mould.add("layup", part="Hull", place="Bay", mixes="B4-B6")


def test_two_tablets_buckets_do_not_clash(mould, tmp_path):
    layup = mould.add("layup", part="Hull", place="Bay")
    with type(mould).open(mould.backup(tmp_path / "c.fieldlog"), by="B") as other:
        for tablet in (mould, other):
            tablet.add("mix", layup=layup.id, resin="R", resin_kg=5, hardener_g=75)
    mould.merge(tmp_path / "c.fieldlog")
    assert finding(mould, layup, "frp.layup.mixes").values == {"mixes": 2, "resin_kg": 10}
    with pytest.raises(InputError, match="may be any of"):
        mould.add("layup", part="Hull", place="Bay", mixes="B1")


def test_a_layup_that_is_typed_twice_lays_no_plies_twice(hull):
    change(hull, "schedule", plies=f"{PLIES} {PLIES}")
    twice = {name: value for name, value in first(hull, "layup").fields.items() if name != "at"}
    hull.add("layup", at=on(3, "09:01"), **twice)
    assert "typed twice" in owed(hull)


def test_gelcoat_is_no_resin_for_later_plies(hull):
    hull.add("lot", code="G", material="gelcoat", hardener_min=1, hardener_max=2)
    hull.add("mix", at=on(4), layup=lay(hull, 4, "B2").id, code="B3", resin="G", resin_kg=6, hardener_g=90)
    assert "B3 is gelcoat" in owed(hull)


def test_a_sandwich_bulkhead_whose_core_is_forgotten_still_owes_its_tests(hull):
    hull.add("schedule", part="Bulkhead", members="bulkhead", plies=PLIES, area=10, drawing="L-2")
    lay(hull, 4, "B2", part="Bulkhead")
    assert owed(hull) == ""
    change(hull, "ship", sandwich_bulkheads=True)
    own = {(each.id, each.state.value) for each in hull.status().requirements if each.subject == "Bulkhead"}
    assert ("tests", "missing") in own


def glue(hull, **used):
    hull.add("shop", at=on(7, "08:00"), place="Bay", air_temp=20, rh=70)
    how = JOINT | {"method": "adhesive", "overlap_mm": None}
    hull.add("bond", at=on(7), until=on(7, "09:20"), part="Hull", place="Bay", **how | used)
    return owed(hull)


@pytest.mark.parametrize(("doses", "owes"), [({}, False), ({"hardener_min": 1, "hardener_max": 2}, True)])
def test_an_adhesive_that_takes_a_hardener_owes_its_mix(hull, doses, owes):
    hull.add("lot", code="A", material="adhesive", certificate="TA", **doses)
    assert ("give its mix of A" in glue(hull, lots="A")) == owes


@pytest.mark.parametrize(("day", "stale"), [(7, False), (4, True)])
def test_an_old_mix_of_adhesive_glues_nothing(hull, day, stale):
    hull.add("lot", code="A", material="adhesive", certificate="TA", hardener_min=1, hardener_max=2)
    hull.add("mix", at=on(day), code="A1", resin="A", resin_kg=2, hardener_g=30)
    assert ("still liquid" in glue(hull, mixes="A1")) == stale


@pytest.mark.parametrize(("day", "joined"), [(4, True), (2, False)])
def test_bolts_join_only_what_has_been_moulded(hull, day, joined):
    hull.void(first(hull, "bond").id, reason="bolted")
    hull.add("measurement", at=on(day), item="bolt-pitch", diameter=10, value=[50])
    assert hull.status().ready == joined


def test_the_deck_joint_goes_with_a_scrapped_hull(hull):
    change(hull, "schedule", members="bottom-shell, side-shell")
    hull.add("schedule", part="Deck", members="upper-deck", plies=PLIES, area=10, drawing="L-2")
    lay(hull, 4, "D1", part="Deck")
    change(hull, "bond", part="Deck")
    assert "Log the bond" not in owed(hull)
    change(hull, "layup", {"part": "Hull"}, discarded=True)
    lay(hull, 7, "B2")
    assert "Log the bond" in owed(hull)


@pytest.mark.parametrize(("mended", "ready"), [("09:45", True), ("10:15", False)])
def test_a_practice_that_is_put_right_too_late_leaves_its_fault_in_the_hull(hull, mended, ready):
    missed = hull.add("confirmation", at=on(3, "09:30"), item="de-airing", result="not-met")
    hull.add("confirmation", at=on(3, mended), item="de-airing", result="met", retest_of=missed.id)
    assert hull.status().ready == ready


@pytest.mark.parametrize(
    ("limits", "expected"),
    [({"temp_min": 20, "temp_max": 20}, "pass"), ({"temp_min": 21}, "fail"), ({"temp_max": 19}, "fail")],
)
def test_resin_is_laid_within_its_makers_temperatures(hull, limits, expected):
    change(hull, "lot", {"code": "R"}, **limits)
    assert verdict(hull, first(hull, "layup"), "frp.work.climate") == expected


@pytest.mark.parametrize(("rh_max", "expected"), [(70, "pass"), (69, "fail")])
def test_an_adhesive_keeps_its_climate_and_its_papers_in_a_glass_bond(hull, rh_max, expected):
    hull.add("lot", code="A", material="adhesive", certificate="TA", rh_max=rh_max)
    assert verdict(hull, change(hull, "bond", lots="M, A"), "frp.work.climate") == expected
    assert "Adhesive is mixed without air" in owed(hull)


def test_chopped_roving_makes_mat_only_from_a_spray_gun(hull):
    hull.add("lot", code="G", material="roving", certificate="TA")
    change(hull, "layup", lots="G, W")
    assert "give the lot of its M450" in owed(hull)
    change(hull, "layup", method="spray")
    assert "give the lot" not in owed(hull)


@pytest.mark.parametrize(("day", "settled"), [(2, True), (4, False)])
def test_a_gap_in_a_core_is_not_measured_again_under_plies(hull, day, settled):
    hull.add("lot", code="C", material="core", core_type="foam", certificate="TA")
    lay(hull, 2, "C1", kg=1, method="core", plies=None, lots="C", area=0.4)
    wide = hull.add("measurement", at=on(2, "08:00"), item="foam-gap", part="Hull", value=[3])
    hull.add("measurement", at=on(day), item="foam-gap", part="Hull", value=[0.5], retest_of=wide.id)
    assert hull.status().ready == settled


def test_a_bolted_boat_has_fasteners(hull):
    change(hull, "confirmation", {"item": "fasteners"}, result="not-applicable")
    assert owed(hull) == ""
    hull.add("measurement", at=on(6), item="bolt-pitch", diameter=10, value=[50])
    assert "it applies" in owed(hull)


@pytest.mark.parametrize("part", ["Hull", "Hul"])
def test_a_gap_that_is_typed_late_is_under_the_plies_all_the_same(hull, part):
    hull.add("lot", code="C", material="core", core_type="foam", certificate="TA")
    change(hull, "layup", lots="M, W, C")
    wide = hull.add("measurement", at=on(3, "16:00"), item="foam-gap", part=part, value=[3])
    hull.add("measurement", at=on(8), item="foam-gap", part=part, value=[0.5], retest_of=wide.id)
    assert wide.id in {each.entry_id for each in hull.status().blockers}


@pytest.mark.parametrize(("core", "expected"), [("balsa", "pass"), ("foam", "open")])
def test_a_gap_is_held_to_the_limit_of_its_own_core(hull, core, expected):
    hull.add("lot", code="C", material="core", core_type=core, certificate="TA")
    gap = hull.add("measurement", item="balsa-gap", part="Hull", value=[3])
    assert verdict(hull, gap, "built.balsa-gap") == expected


@pytest.mark.parametrize(("area", "ready"), [(0.5, True), (0.51, False)])
def test_an_insert_of_core_makes_no_sandwich(hull, area, ready):
    hull.add("lot", code="C", material="core", core_type="foam", certificate="TA")
    lay(hull, 4, "B2", method="core", plies=None, lots="C", area=area)
    assert hull.status().ready == ready


def test_a_bond_that_begins_with_mat_names_a_lot_of_it(hull):
    change(hull, "bond", lots="W")
    assert "give the lot of its mat" in owed(hull)


def test_a_bond_on_a_console_is_no_deck_joint(hull):
    hull.add("schedule", part="Console", members="non-structural")
    change(hull, "bond", part="Console")
    assert "Log the bond" in owed(hull)


@pytest.mark.parametrize(("part", "ready"), [("FOT", True), (None, True), ("FWT", False)])
def test_a_tank_that_is_worked_on_is_tested_again(hull, part, ready):
    change(hull, "attendance", {"point": "tightness-test"}, at=on(5), part="FOT")
    change(hull, "bond", part="FOT")
    hull.add("attendance", at=on(8), point="tightness-test", result="accepted", part=part)
    assert hull.status().ready == ready


@pytest.mark.parametrize(("seen", "ready"), [(on(4, "10:00"), False), (on(4, "10:01"), True)])
def test_air_that_is_seen_in_a_curing_laminate_is_in_the_hull(hull, seen, ready):
    hull.add("confirmation", at=seen, item="de-airing", result="not-met")
    assert hull.status().ready == ready


@pytest.mark.parametrize(
    ("more", "ready"), [({"lots": "W, M"}, False), ({"overlap_mm": 60}, False), ({"note": "Aft"}, True)]
)
def test_half_a_layup_from_the_same_buckets_is_not_the_other_half(hull, more, ready):
    hull.add("layup", **change(hull, "layup", area=5).fields | more | {"at": on(3)})
    assert hull.status().ready == ready


def test_plies_do_not_hide_in_a_gelcoat(hull):
    lay(hull, 4, "B2", method="gelcoat")
    assert "gelcoat has no plies" in owed(hull)


def test_a_primary_member_is_not_non_structural(hull):
    hull.add("schedule", part="Bulkhead", members="non-structural")
    layup = lay(hull, 4, "B2", part="Bulkhead", primary=True)
    assert "a primary member" in owed(hull)
    hull.correct(layup.id, reason="to see", primary=None)
    assert owed(hull) == ""
    change(hull, "bond", part="Bulkhead", member="primary")
    assert "a primary member" in owed(hull)


@pytest.mark.parametrize(("sanded", "expected"), [(True, "pass"), (None, "fail")])
def test_a_topcoat_is_sanded_before_more_plies(hull, sanded, expected):
    lay(hull, 4, "G1", kg=5, method="gelcoat", plies=None, lots=None)
    later = lay(hull, 6, "B2", kg=11, plies="M450", sanded=sanded)
    assert verdict(hull, later, "frp.layup.wax") == expected


@pytest.mark.parametrize(("joint", "ready"), [("lap", True), ("T", False)])
def test_only_a_lap_is_made_by_mat_in(hull, joint, ready):
    change(hull, "bond", method="mat-in", pressure_kpa=3.2, joint=joint)
    assert hull.status().ready == ready


@pytest.mark.parametrize("part", ["Hull", "Hul"])
def test_a_part_that_is_measured_as_a_sandwich_names_its_core(hull, part):
    hull.add("measurement", at=on(4), item="core-thickness", part=part, value=[20])
    assert "no lay-up names a core" in owed(hull)


@pytest.mark.parametrize(("plies", "ready"), [("M450 R580 M450", True), ("M450 R580 / M450", False)])
def test_wax_is_sanded_at_a_planned_break_within_the_day(hull, plies, ready):
    change(hull, "lot", {"code": "R"}, wax_free=False)
    change(hull, "schedule", plies=plies)
    change(hull, "layup", plies="M450 R580")
    lay(hull, 4, "B2", plies="M450", kg=11)
    assert hull.status().ready == ready


@pytest.mark.parametrize(("member", "expected"), [("shell", "fail"), ("deck", "open"), ("primary", "open")])
def test_a_butt_in_the_shell_does_not_pass_as_another_members(hull, member, expected):
    change(hull, "schedule", members="bottom-shell, side-shell")
    butt = change(hull, "bond", joint="butt", member=member, scarf="V")
    assert verdict(hull, butt, "frp.bond.butt") == expected


@pytest.mark.parametrize(("least", "expected"), [("1.5", "pass"), ("1.6", "fail")])
def test_a_mix_keeps_to_the_range_on_its_hardeners_lot_too(hull, least, expected):
    hull.add("lot", code="H", material="hardener", hardener_min=least, hardener_max=3)
    assert verdict(hull, change(hull, "mix", {"code": "B1"}, lots="H"), "frp.mix.ratio") == expected


def test_a_mix_that_names_an_accelerator_gives_its_amount(hull):
    hull.add("lot", code="Co", material="accelerator", accelerator_min=0.2, accelerator_max=0.5)
    change(hull, "mix", {"code": "B1"}, lots="Co")
    assert "give the accelerator in B1" in owed(hull)
    change(hull, "mix", {"code": "B1"}, accelerator_g=81)  # 0.3 % of 27 kg
    assert owed(hull) == ""


def test_a_core_in_the_boat_gives_its_type(hull):
    hull.add("lot", code="C", material="core", certificate="TA")
    lay(hull, 4, "B2", method="core", plies=None, lots="C", area=0.4)
    assert "Core type" in owed(hull)
