"""What was found wrong is put right by work, and one part of a zone proves nothing of another."""

import pytest

from ships import BLAST, CHECKS, PAPER, Zone, change, first, on, owed


@pytest.mark.parametrize("method", ["check", "wash"])
def test_damage_that_was_seen_owes_its_repair(tank, method):
    tank.weather(8)
    tank.add("surface", 8, stage="erection", target="damage", method=method, damage_area=3)
    tank.inspect(8)
    assert "0 of 3 m²" in owed(tank.book)
    tank.repair(10, area=3, damage_area=3)  # 3 of 200 m² is under 2 %, and counted twice would be over
    assert owed(tank.book) == ""


def test_damage_of_no_size_is_settled_by_paint(tank):
    tank.add("surface", 8, stage="erection", target="damage", method="check")
    assert "Repair the damage" in owed(tank.book)
    tank.touch_up(9, 1)
    tank.inspect(10)
    assert owed(tank.book) == ""


@pytest.mark.parametrize(("area", "ready"), [("28.5", True), ("28.4", False)])
def test_a_repair_covers_the_damage_that_it_names(tank, area, ready):
    tank.repair(10, area=area, readings=[340] * 6, damage_area=30, **BLAST)
    assert tank.book.status().ready == ready


def test_a_film_gets_no_thinner_without_sanding(tank):
    thick = tank.gauge(6, [2500] * 3)
    tank.gauge(7, [340] * 3, retest_of=thick.id)
    assert "Log the sanding" in owed(tank.book)
    tank.weather(7)
    tank.add("surface", 7, stage="secondary", method="sand")
    tank.inspect(8)
    assert owed(tank.book) == ""


def test_marked_defects_owe_work_before_their_recheck_and_an_acceptance_after_it(tank):
    tank.add("inspection", 6, result="remarks", defects=3)
    tank.add("inspection", 8, result="accepted", rechecked=True)
    assert "no work precedes their recheck" in owed(tank.book)
    tank.touch_up(7, 1)
    assert not tank.book.status().ready
    tank.add("inspection", 9, result="accepted", verified_by="Yard", attachments=[PAPER], signed_sheet=True)
    assert owed(tank.book) == ""


@pytest.mark.parametrize(("thin", "blocks"), [(7, False), (8, True)])
def test_a_set_that_is_typed_again_blocks_where_it_decides_90_10(tank, thin, blocks):
    """54 + 10 sound readings: 7 thin ones are 9.9 % and 8 are 11.1 %, or 9.8 % if the ten count twice."""
    tank.gauge(6, [300] * thin)
    for time in ("13:00", "13:01"):
        tank.add("dft", 6, time, readings=list(range(341, 351)), instrument="Gauge")
    assert ("repeats that of" in owed(tank.book)) == blocks
    assert tank.book.status().ready != blocks


def in_halves(zone, left_out):
    for day in (2, 8):
        slip = left_out if day == 8 else None
        zone.prepare(day, area=100, **dict.fromkeys(CHECKS if slip == "checks" else ()))
        for number in (1, 2):
            zone.weather(day + number)
            if slip != "stripes":
                zone.coat(day + number, number, 9, type="stripe", tool="brush", area=2)
            zone.coat(day + number, number, area=100)
        if slip != "readings":
            zone.add("dft", day + 2, "07:00", coat=1, readings=[170])
        zone.weather(day + 3)
    zone.measure(11)
    zone.inspect(11)


@pytest.mark.parametrize(
    ("left_out", "said"),
    [
        ("checks", f"prepared at {on(8)}: Record in the secondary preparation"),
        ("stripes", f"prepared at {on(8)}: Log stripe coat 1"),
        ("readings", f"coated until {on(9, '10:30')}: Measure the film after coat 1"),
    ],
)
def test_the_first_half_of_a_zone_proves_nothing_of_the_second(bare, left_out, said):
    in_halves(bare, left_out)
    assert said in owed(bare.book)


def test_a_zone_may_be_finished_half_by_half(bare):
    in_halves(bare, None)
    assert owed(bare.book) == ""


def finish_after_blasting(zone):
    zone.add("salt", 2, "16:00", stage="secondary", nacl=10)
    zone.paint(3)
    zone.measure(5)
    zone.inspect(5)
    return owed(zone.book)


def blast_again(zone, time, **fields):
    zone.weather(2, "12:00")
    failed = first(zone.book, "surface", stage="secondary").id
    zone.add("surface", 2, time, stage="secondary", target="plate", retest_of=failed, **BLAST | fields)


@pytest.mark.parametrize(("areas", "ready"), [([190], True), ([189], False), ([100, 95], True), ([None], True)])
def test_retests_cover_the_surface_that_failed(bare, areas, ready):
    bare.prepare(2, area=200, grade="Sa 2")
    for hour, area in enumerate(areas, 13):
        blast_again(bare, f"{hour}:00", area=area, **CHECKS)
    assert (finish_after_blasting(bare) == "") == ready


def test_blasting_again_raises_dust_again(bare):
    bare.prepare(2, area=200, grade="Sa 2")
    blast_again(bare, "13:00", area=200)
    assert finish_after_blasting(bare).endswith("dust.")


@pytest.mark.parametrize(("second", "twins"), [("PORT", True), (None, True), ("starboard", False)])
def test_repairs_in_two_places_are_two_repairs(tank, second, twins):
    tank.weather(8, "05:00")
    for location in ("port", second):
        tank.bare(8, 3, damage_area=3, location=location)
    assert ("Damage so far: 6 m², 3 %" in owed(tank.book)) != twins


def test_damage_that_is_ground_with_a_joint_is_damage(tank):
    tank.weather(8, "05:00")
    tank.bare(8, 34, target="butt", damage_area=30, largest_damage=30)
    assert "St 3 serves up to" in owed(tank.book)


@pytest.mark.parametrize(("largest", "too_large"), [("24.9", False), (25, True)])
def test_one_large_damage_is_not_ground_in_parts(tank, largest, too_large):
    tank.add("surface", 7, stage="erection", target="damage", method="check", damage_area=30, largest_damage=largest)
    for day in (8, 12):
        tank.repair(day, 15, damage_area=15)
    assert ("too large for power tools" in owed(tank.book)) == too_large


def test_grinding_a_weld_repairs_no_damage(tank):
    tank.add("surface", 7, stage="erection", target="damage", method="check", damage_area=10)
    tank.repair(8, 10, target="weld", damage_area=None)
    assert "0 of 10 m²" in owed(tank.book)


def test_sanded_paint_is_measured_and_inspected_again(tank):
    tank.weather(7)
    tank.add("surface", 7, stage="secondary", method="sand")
    assert "that was sanded" in owed(tank.book)
    tank.gauge(7, [340] * 3)
    assert owed(tank.book).startswith("FPT: Log an accepted final inspection")


@pytest.mark.parametrize(("microns", "ready"), [(1800, True), (1801, False)])
def test_a_first_coat_may_be_over_the_maximum_already(tank, microns, ready):
    tank.add("dft", 4, "07:30", coat=1, readings=[microns])
    assert tank.book.status().ready == ready


@pytest.mark.parametrize(("day", "ready"), [(2, True), (4, False)])
def test_defects_of_the_steel_are_rechecked_before_paint(tank, day, ready):
    tank.add("inspection", 2, "11:00", stage="secondary", result="remarks", defects=2)
    tank.add("inspection", day, "12:00", stage="secondary", result="accepted", rechecked=True)
    assert tank.book.status().ready == ready


@pytest.mark.parametrize(("number", "area", "soon"), [(1, 200, True), (2, 180, True), (2, 11, True), (2, 10, False)])
def test_a_coat_that_takes_a_number_again_lies_on_the_last(tank, number, area, soon):
    tank.coat(4, number, 11, area=area)  # with 10 m² more, the zone is still 95 % of what was logged
    assert ("0.5 h after coat 2" in owed(tank.book)) == soon


def test_all_the_damage_is_at_least_the_largest(tank):
    tank.repair(7, 2, damage_area=2, largest_damage=30, **BLAST)
    assert "2 of 30 m²" in owed(tank.book)


@pytest.mark.parametrize(("primer", "ready"), [("Zinc", True), ("Other", False)])
def test_a_primer_that_the_inspector_saw_is_on_the_steel(tank, primer, ready):
    tank.add("surface", 2, "08:30", stage="secondary", method="check", target="intact-primer", primer=primer)
    assert tank.book.status().ready == ready


def test_sweeping_one_primer_removes_no_other(tank):
    swept = {"method": "sweep", "grade": "Sa 1", "target": "intact-primer", "primer": "Zinc"}
    tank.add("surface", 2, "08:30", stage="secondary", **swept)
    tank.book.correct(first(tank.book, "surface", stage="primary").id, reason="mistaken", primer="Other")
    assert "removal of shop primer Other" in owed(tank.book)


@pytest.mark.parametrize(
    ("how", "time", "ready"),
    [
        ({"method": "wash"}, "08:30", True),
        ({"method": "power-tool", "grade": "St 3"}, "08:30", True),
        ({"method": "power-tool", "grade": "St 3"}, "09:30", False),
    ],
)
def test_washing_and_grinding_before_the_blasting_need_no_grade(bare, how, time, ready):
    bare.prepare(2)
    bare.add("surface", 2, time, stage="secondary", **how)
    assert (finish_after_blasting(bare) == "") == ready


@pytest.mark.parametrize(("area", "ready"), [(10, True), (11, False)])
def test_more_than_a_spot_of_blasting_owes_a_dust_check(bare, area, ready):
    bare.prepare(2, area=200)
    bare.add("surface", 2, "11:00", stage="secondary", area=area, **BLAST)
    assert (finish_after_blasting(bare) == "") == ready


def test_the_zones_thin_readings_do_not_go_under_a_repairs_second_coat(tank):
    tank.weather(7, "05:00")
    tank.bare(7, 1)
    tank.touch_up(7, 1)
    tank.gauge(7, [250] * 40, member="flat", extent=200)
    tank.touch_up(8, 1)
    assert "Below 288 µm: 40" in owed(tank.book)


def test_plate_of_no_stated_area_is_all_of_the_zone(bare):
    bare.prepare(2, grade="Sa 2")
    blast_again(bare, "13:00", area=1, **CHECKS)
    assert "1 of the 200 m²" in finish_after_blasting(bare)


def test_sweeping_primer_is_no_retest_of_damp_blasting(bare):
    bare.weather(2, "09:00", rh=92)
    failed = bare.add("surface", 2, stage="secondary", target="plate", **BLAST, **CHECKS)
    bare.weather(2, "13:00")
    swept = {"target": "intact-primer", "primer": "Zinc", "method": "sweep", **CHECKS}
    bare.add("surface", 2, "13:30", stage="secondary", retest_of=failed.id, **swept)
    assert "Humidity 92" in finish_after_blasting(bare)


def test_spots_that_are_retested_twice_count_once(tank):
    thin = tank.add("dft", 5, "12:10", readings=[250] * 9, instrument="Gauge")
    tank.add("dft", 5, "12:15", readings=[300] * 8, instrument="Gauge")  # 8 of 71 is 11.3 %, and of 80 it is 10 %
    tank.touch_up(6, 20)
    for day in (7, 8):
        tank.gauge(day, [343 + day] * 9, retest_of=thin.id)
    tank.inspect(8)
    assert "measures the same spots" in owed(tank.book)


def test_a_set_that_is_typed_again_under_another_label_is_the_same_set(tank):
    tank.add("dft", 5, "12:10", readings=[300] * 7, instrument="Gauge")  # 7 of 61, or of 70
    tank.gauge(5, [340] * 9, member="flat", extent=2, coat=2)
    assert "repeats that of" in owed(tank.book)


def test_sanding_in_no_named_block_is_measured_and_inspected_too(bare):
    bare.book.correct(first(bare.book, "space").id, reason="planned", blocks="B1, B2", erection_joints=False)
    for name in ("B1", "B2"):
        Zone(bare.book, block=name, area=100).finish(2)
    bare.add("surface", 8, stage="erection", method="sand", area=50)
    assert "that was sanded" in owed(bare.book)
    Zone(bare.book, block="B1").gauge(8, [340] * 10)
    assert "Log an accepted final inspection" in owed(bare.book)
    bare.inspect(8)
    assert owed(bare.book) == ""


@pytest.mark.parametrize(("wet_bulb", "ready"), [(17, True), (19.5, False)])
def test_a_wet_bulb_that_would_fail_is_not_hidden_by_the_humidity(tank, wet_bulb, ready):
    tank.add("climate", 3, "09:55", air_temp=20, rh=50, wet_bulb=wet_bulb, steel_temp=20)  # 74 % and 95 %
    assert tank.book.status().ready == ready


def test_a_survey_of_the_zone_does_not_carry_a_thin_repair(tank):
    tank.repair(7, readings=[300] * 3)
    tank.book.void(tank.book.entries("inspection")[-1].id, reason="too soon")
    tank.measure(10)
    tank.inspect(10)
    assert "passes only with the survey" in owed(tank.book)


@pytest.mark.parametrize(("readings", "said"), [([340] * 6, ""), ([340] * 5, "5 of 6"), ([295] * 6, "by themselves")])
def test_what_was_sanded_is_measured_by_itself(tank, readings, said):
    tank.add("surface", 6, stage="secondary", method="sand", area=30)
    tank.gauge(7, readings)
    tank.inspect(7)
    assert said in owed(tank.book)
    assert tank.book.status().ready == (not said)


def test_a_spot_of_blasting_does_not_excuse_ground_welds(bare):
    bare.add("surface", 2, "08:30", stage="secondary", target="weld", method="power-tool", grade="St 2")
    bare.prepare(2, area=1)
    assert "Sa 2½ or better" in finish_after_blasting(bare)


def test_damage_to_paint_counts_under_any_stage(tank):
    tank.add("surface", 6, stage="secondary", target="damage", method="check", damage_area=8)
    tank.repair(7, area=8, damage_area=4)
    assert "Damage so far: 8 m², 4 %" in owed(tank.book)


@pytest.mark.parametrize(("target", "ready"), [("plate", True), ("weld", False)])
def test_damaged_primer_is_blasted(bare, target, ready):
    bare.add("surface", 2, "07:00", stage="secondary", target="damage", method="check", damage_area=10)
    bare.prepare(2, target=target)
    assert (finish_after_blasting(bare) == "") == ready


@pytest.mark.parametrize(("area", "ready"), [(190, True), (189, False)])
def test_only_blasting_it_all_clears_a_salt_test(bare, area, ready):
    bare.prepare(2, nacl=120)
    bare.add("surface", 2, "11:00", stage="secondary", area=area, **BLAST, **CHECKS)
    assert (finish_after_blasting(bare) == "") == ready


@pytest.mark.parametrize(("profile", "ready"), [(30, True), (29, False)])
def test_a_sweep_to_clean_steel_is_held_to_the_profile(bare, profile, ready):
    bare.prepare(2)
    bare.add("surface", 2, "09:30", stage="secondary", method="sweep", grade="Sa 2.5", profile=[profile])
    assert (finish_after_blasting(bare) == "") == ready


def test_defects_that_are_not_counted_are_rechecked_too(tank):
    tank.add("inspection", 5, "14:00", result="remarks", remarks="Pinholes", rechecked=False)
    assert "Repair and recheck" in owed(tank.book)


def test_primer_is_not_swept_off_under_paint(tank):
    change(tank.book, "surface", {"stage": "primary"}, primer="Other")
    swept = {"target": "intact-primer", "method": "sweep", "grade": "Sa 2", "primer": "Other", "primer_removed": 80}
    tank.add("surface", 5, "08:30", stage="secondary", **swept)
    assert "removal of shop primer Other" in owed(tank.book)


@pytest.mark.parametrize(("plate", "ready"), [("p1", True), ("P2", False)])
def test_a_retest_is_of_the_same_plate(tank, plate, ready):
    salty = tank.book.add("salt", at=on(1, "08:20"), stage="primary", plate="P1", nacl=80)
    tank.book.add("salt", at=on(1, "08:40"), stage="primary", plate=plate, nacl=10, retest_of=salty.id)
    assert tank.book.status().ready == ready


def test_the_first_paint_follows_a_salt_test_whatever_it_is_called(tank):
    change(tank.book, "salt", {"stage": "secondary"}, at=on(3, "08:30"))
    assert owed(tank.book) == ""
    tank.coat(2, None, 11, type="touch-up", area=50)
    assert "Log the salt test between" in owed(tank.book)


def test_a_repair_after_erection_is_feathered_under_any_stage(tank):
    tank.repair(7, stage="secondary", feathered=None, **BLAST)
    assert owed(tank.book) == ""
    tank.repair(11)
    tank.repair(15, stage="secondary", feathered=None, **BLAST)
    assert "Overlap feathered" in owed(tank.book)
