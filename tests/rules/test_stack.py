"""What is on the steel decides: patches, starting over, more paint, systems, and what settles a fault."""

import pytest

from ships import BLAST, PAPER, Zone, concede, first, on, owed
from yard import blocks, finding, verdict


def states(book, subject):
    return {(each.id, each.state.value) for each in book.status().requirements if each.subject == subject}


def test_a_ready_zone_names_the_evidence_of_each_requirement(tank):
    own = [each for each in tank.book.status().requirements if each.level == "zone"]
    ids = {"preparation", "salt", "observers", "coats", "cure", "coat-dft", "final-dft", "inspection"}
    assert {(each.id, each.state) for each in own} == {(name, "met") for name in ids}
    assert all(each.clause and each.evidence for each in own)
    assert next(e for e in own if e.id == "salt").evidence == (first(tank.book, "salt", stage="secondary").id,)


@pytest.mark.parametrize(("area", "starts_over"), [("189.9", False), (190, True)])
def test_baring_95_percent_starts_the_zone_over_and_less_opens_a_patch(tank, area, starts_over):
    tank.prepare(8, area=area)
    assert (("coats", "missing") in states(tank.book, "FPT")) == starts_over
    assert (("coats", "missing") in states(tank.book, "FPT / repair 1")) != starts_over


def test_faults_go_with_the_paint_that_is_blasted_off(tank):
    tank.weather(3, "10:15", rh=90)
    assert "Humidity 90" in owed(tank.book)
    tank.prepare(8, area=200)
    tank.paint(9)
    tank.measure(11)
    assert owed(tank.book).endswith("after the last preparation, coat and touch-up.")
    tank.inspect(11)
    assert owed(tank.book) == ""


@pytest.mark.parametrize(
    ("area", "readings", "said"),
    [
        (1, [340] * 3, ""),
        (1, [340] * 2, "2 of 3"),
        (15, [340] * 3, ""),
        ("15.1", [340] * 3, "3 of 4"),
        (1, [340, 340, 319], "Readings on the patch: 3."),  # they would pass among the zone's 54
    ],
)
def test_a_repair_has_readings_of_its_own(tank, area, readings, said):
    tank.repair(8, area, readings, **BLAST)
    assert said in owed(tank.book)
    assert tank.book.status().ready == (not said)


@pytest.mark.parametrize(("area", "ready"), [("9.4", False), ("9.5", True)])
def test_a_repair_owes_each_coat_over_its_area(tank, area, ready):
    tank.repair(8, 10, **BLAST)
    tank.book.correct(first(tank.book, "coat", type="touch-up").id, reason="typo", area=area)
    tank.book.correct(tank.book.entries("coat")[-1].id, reason="typo", area=area)
    assert tank.book.status().ready == ready


def test_patches_that_are_prepared_before_any_is_painted_are_one(tank):
    tank.bare(7, 1)
    tank.bare(8, 2)
    tank.touch_up(8, 2)
    assert "FPT / repair 1: Log the rest of coat 1: 2 of 3 m²." in owed(tank.book)
    assert "repair 2" not in owed(tank.book)


@pytest.mark.parametrize("method", ["sweep", "wash", "check"])
def test_sweeping_washing_and_looking_bare_nothing(tank, method):
    tank.add("surface", 4, "08:30", stage="secondary", method=method, oil=False)
    assert owed(tank.book) == ""


@pytest.mark.parametrize("block", [None, "B2"])
def test_a_tank_of_two_blocks_owes_its_joints_wherever_they_are_logged(bare, block):
    book = bare.book
    space = book.correct(first(book, "space").id, reason="planned", blocks="B1, B2")
    for name in ("B1", "B2"):
        Zone(book, block=name, area=100).finish(2)
    assert owed(book).startswith("FPT: Prepare and coat the erection joints")
    book.correct(space.id, reason="to see", erection_joints=False)
    assert owed(book) == ""
    book.correct(space.id, reason="it has", erection_joints=None)
    joint = Zone(book, block=block, area=10)
    joint.bare(8, 10, "butt")
    assert "joint 1: Log stripe coat 1." in owed(book)
    joint.paint(9)
    joint.gauge(11, [340] * 3)
    joint.inspect(11)
    assert owed(book) == ""
    stray = Zone(book, block="B22").weather(12)
    assert blocks(book, stray)
    assert "B22 is not a planned block" in owed(book)


@pytest.mark.parametrize(("area", "superseded"), [(189, False), (190, True)])
def test_a_further_coat_supersedes_thin_readings_and_owes_new_ones(bare, area, superseded):
    bare.prepare(2)
    bare.paint(3)
    thin = bare.measure(5, 280)
    assert sum(blocks(bare.book, each) for each in thin) == 1
    bare.weather(6)
    bare.coat(6, 3, area=area)
    assert any(blocks(bare.book, each) for each in thin) != superseded
    assert ("0 of 40" in owed(bare.book)) == superseded


def test_a_failed_zone_blocks_through_its_lowest_set_and_a_worse_reading_blocks_again(tank):
    book, low, lowest = tank.book, tank.gauge(5, [280]), tank.gauge(5, [270])
    assert [each.entry_id for each in book.status().blockers] == [lowest.id]
    concede(book, entry=low.id)
    assert ("final-dft", "accepted") in states(book, "FPT")
    tank.gauge(5, [350])
    assert owed(book) == ""
    worse = tank.add("dft", 5, "08:00", readings=[200], instrument="Gauge")
    assert blocks(book, worse)


def test_a_retest_that_raises_a_reading_owes_paint_between(tank):
    thin = tank.gauge(5, [340, 250])
    tank.gauge(7, [340], retest_of=thin.id, replaces=[2])
    assert "with no coat between" in owed(tank.book)
    tank.touch_up(6, 1)
    tank.inspect(7)
    assert owed(tank.book) == ""


def test_readings_after_the_last_coat_are_final_however_they_are_labelled(tank):
    assert verdict(tank.book, tank.gauge(5, [150], coat=2), "pspc.dft.90-10") == "fail"


@pytest.mark.parametrize(("time", "ready"), [("08:59", True), ("09:01", False)])
def test_salt_can_be_retested_only_until_paint_lies_on_it(bare, time, ready):
    salty = bare.prepare(2, nacl=80)
    bare.add("salt", 3, time, stage="secondary", nacl=10, retest_of=salty.id)
    bare.paint(3)
    bare.measure(5)
    bare.inspect(5)
    assert [each.entry_id for each in bare.book.status().blockers] == ([] if ready else [salty.id])


@pytest.mark.parametrize(
    ("day", "time", "met"), [(4, "10:30", False), (4, "10:31", True), (5, "10:30", True), (5, "10:31", False)]
)
def test_the_cure_reading_follows_the_coat_within_a_day(tank, day, time, met):
    tank.book.correct(tank.book.entries("climate")[-1].id, reason="to see", at=on(day, time))
    assert tank.book.status().ready == met


def test_a_bad_reading_while_it_cures_warns(tank):
    tank.weather(4, "20:00", rh=90)
    assert verdict(tank.book, first(tank.book, "coat", type="full", number=2), "pspc.coat.cure") == "warn"
    assert owed(tank.book) == ""


def test_a_lost_record_is_settled_by_a_nonconformity_that_names_it_and_unfinished_work_is_not(tank):
    book = tank.book
    book.void(first(book, "dft", coat="1").id, reason="never taken")
    book.void(first(book, "inspection").id, reason="never made")
    concede(book, space="FPT", requirement="inspection")
    concede(book, space="FPT", requirement="cure")
    assert {("coat-dft", "missing"), ("inspection", "missing")} <= states(book, "FPT")
    concede(book, space="FPT", requirement="coat-dft")
    assert {("coat-dft", "accepted"), ("inspection", "missing")} <= states(book, "FPT")


def test_a_nonconformity_on_a_lost_record_leaves_the_entrys_fault_standing(tank):
    coat = tank.book.correct(first(tank.book, "coat").id, reason="to see", batch=None, tool="roller")
    concede(tank.book, entry=coat.id, requirement="coats")
    assert [each.entry_id for each in tank.book.status().blockers] == [coat.id]


def test_changing_a_spaces_system_affects_only_later_coats(tank):
    book = tank.book
    book.add("system", name="Thick", epoxy=True, ndft=400, max_dft=1800, light_top_coat=True, primers="Zinc")
    book.correct(first(book, "space").id, reason="for repairs", system="Thick")
    assert verdict(book, first(book, "dft", member="flat"), "pspc.dft.90-10") == "pass"
    assert tank.coat(9, 3).fields["system"] == "Thick"
    assert {"Technical data sheet – E", "Technical data sheet – Thick"} <= {e.title for e in book.status().requirements}


@pytest.mark.parametrize(("most", "expected"), [(168, "fail"), ("unlimited", "pass")])
def test_part_coats_pair_off_first_on_first_covered(bare, most, expected):
    bare.book.correct(first(bare.book, "system").id, reason="data sheet", recoat_max_h=most)
    for day in (1, 7):
        bare.coat(day, 1, area=100)
    late, timely = bare.coat(9, 2, area=100), bare.coat(10, 2, area=100)
    hours = [finding(bare.book, each, "pspc.coat.interval").values["hours"] for each in (late, timely)]
    assert hours == [8 * 24 - 0.5, 3 * 24 - 0.5]
    assert [verdict(bare.book, each, "pspc.coat.interval") for each in (late, timely)] == [expected, "pass"]


@pytest.mark.parametrize(("time", "expected"), [("07:50", "fail"), ("07:49", "pass")])
def test_readings_within_ten_minutes_are_one_round(bare, time, expected):
    bare.weather(3, time, rh=90)
    bare.weather(3, "08:00")
    assert verdict(bare.book, bare.coat(3, 1), "pspc.work.climate") == expected


def test_a_blocks_bad_reading_is_not_lifted_by_the_spaces_good_one(bare):
    block = Zone(bare.book, block="B1")
    block.weather(3, "07:00", rh=90)
    bare.weather(3, "09:00")
    assert [verdict(bare.book, block.coat(3, 1, hour), "pspc.work.climate") for hour in (11, 12)] == ["fail", "pass"]


def test_the_makers_limits_bind_painting_and_not_blasting(bare):
    bare.book.correct(first(bare.book, "system").id, reason="data sheet", rh_max=45)
    bare.weather(3)
    works = bare.add("surface", 3, stage="secondary", **BLAST), bare.coat(3, 1)
    assert [verdict(bare.book, each, "pspc.work.climate") for each in works] == ["pass", "fail"]


def test_one_entry_serves_a_block_that_lies_in_two_tanks(bare):
    book = bare.book
    book.add("space", name="APT", use="ballast", system="E", area=200, blocks="B1")
    shared = Zone(book, block="B1")
    shared.where["also_spaces"] = "APT"
    salt = shared.prepare(2, nacl=70)
    for name in ("FPT / B1", "APT / B1"):
        assert {("preparation", "met"), ("salt", "failed")} <= states(book, name)
    assert [each.entry_id for each in book.status().blockers if each.entry_id] == [salt.id]


def test_one_job_logged_on_two_tablets_counts_once(bare):
    bare.prepare(2)
    for name in ("A", "B"):
        bare.coat(3, 1, area=100, by=name)
    assert "full coat 1: 100 of 200" in owed(bare.book)


def test_only_the_surveyor_takes_back_a_rejection(tank):
    book, visit = tank.book, {"point": "container-check", "attachments": [PAPER]}
    rejected = book.add("attendance", at=on(10), result="rejected", **visit)
    concede(book, entry=rejected.id)
    assert blocks(book, rejected)
    book.add("attendance", at=on(11), result="remarks", **visit)
    assert owed(book) == ""


def test_a_blocks_bad_reading_fails_work_on_the_whole_space_and_a_good_one_does_not_cover_it(tank):
    block = Zone(tank.book, block="B1")
    block.weather(3, "10:15", rh=95)
    block.weather(20)
    works = first(tank.book, "coat", type="full"), tank.coat(20, 3)
    assert [verdict(tank.book, each, "pspc.work.climate") for each in works] == ["fail", "open"]


def test_defects_that_are_marked_in_a_block_of_a_tank_coated_whole_are_owed(tank):
    Zone(tank.book, block="B1").add("inspection", 6, result="remarks", defects=12)
    assert "Repair and recheck the defects" in owed(tank.book)


def test_a_repair_cannot_pass_for_primary_preparation(tank):
    tank.weather(8)
    tank.add("surface", 8, stage="primary", primer="Zinc", primer_line="automatic", **BLAST)
    assert "FPT had been painted by then" in owed(tank.book)


@pytest.mark.parametrize(("day", "ready"), [(1, True), (20, False)])
def test_primary_salt_cannot_be_retested_once_the_plate_is_painted(tank, day, ready):
    salty = tank.book.correct(first(tank.book, "salt").id, reason="to see", nacl=120)
    tank.book.add("salt", at=on(day, "12:00"), stage="primary", nacl=10, retest_of=salty.id)
    assert tank.book.status().ready == ready


@pytest.mark.parametrize(("day", "ready"), [(2, True), (6, False)])
def test_a_rejected_preparation_cannot_be_accepted_under_paint(tank, day, ready):
    rejected = tank.add("inspection", 2, "12:00", stage="secondary", result="rejected")
    tank.add("inspection", day, "13:00", stage="secondary", result="accepted", retest_of=rejected.id)
    assert tank.book.status().ready == ready


@pytest.mark.parametrize(("area", "ready"), [(200, True), (199, False)])
def test_primer_that_is_not_listed_comes_off_70_percent_of_the_zone(tank, area, ready):
    tank.book.correct(first(tank.book, "surface").id, reason="to see", primer="Other")
    swept = BLAST | {"grade": "Sa 2", "target": "intact-primer", "primer": "Other", "primer_removed": 70}
    tank.add("surface", 2, "08:30", stage="secondary", area=area, **swept)
    assert tank.book.status().ready == ready


@pytest.mark.parametrize(("target", "ready"), [("plate", True), ("weld", False)])
def test_with_no_shop_primer_all_the_plate_is_blasted(tank, target, ready):
    tank.book.add("confirmation", item="shop-primer", result="not-applicable")
    tank.book.correct(first(tank.book, "surface", stage="secondary").id, reason="to see", target=target)
    assert tank.book.status().ready == ready


@pytest.mark.parametrize(("area", "expected"), [(8, "pass"), ("8.1", "fail")])
def test_damage_is_at_least_half_of_what_was_ground(tank, area, expected):
    assert verdict(tank.book, tank.bare(8, area), "pspc.surface.grade") == expected  # 2 % of 200 m² is 4 m²


def test_a_repair_between_coats_leaves_the_zone_its_stripe_coat_and_its_readings(bare):
    bare.prepare(2)
    bare.paint(3)
    bare.bare(4, 1)
    bare.book.correct(first(bare.book, "dft").id, reason="to see", at=on(4, "08:45"))
    bare.coat(4, None, 8, type="touch-up", area=1)
    assert not {("coats", "missing"), ("coat-dft", "missing")} & states(bare.book, "FPT")


@pytest.fixture
def blocks_of(bare):
    bare.book.correct(first(bare.book, "space").id, reason="planned", blocks="B1, B2")
    for name in ("B1", "B2"):
        Zone(bare.book, block=name, area=100).finish(2)
    joint = Zone(bare.book, area=10)
    joint.bare(8, 10, "butt")
    joint.paint(9)
    return joint


def test_joints_that_are_under_way_together_each_take_their_own_coats(blocks_of):
    joint = blocks_of
    joint.bare(10, 10, "butt")  # before the first has its second coat
    joint.paint(11)
    joint.gauge(14, [340] * 6)
    joint.inspect(14)
    assert "Log " not in owed(joint.book)


def test_blasting_in_no_named_block_outdates_the_salt_test_of_each(blocks_of):
    blocks_of.weather(2, "13:00")
    blocks_of.add("surface", 2, "14:00", stage="secondary", **BLAST)
    assert "no salt test of B1 follows it" in owed(blocks_of.book)


def test_a_tank_of_blocks_may_be_stripped_and_coated_whole(blocks_of):
    tank = Zone(blocks_of.book)
    tank.prepare(14, area=200)
    tank.paint(15)
    tank.measure(17)
    tank.inspect(17)
    assert owed(tank.book) == ""


def test_an_inspection_of_no_block_says_that_it_accepts_them_all(bare):
    bare.book.add("space", name="APT", use="ballast", blocks="B1, B2")
    whole, one = (bare.book.add("inspection", space="APT", block=each, result="accepted") for each in (None, "B1"))
    said = [finding(bare.book, each, "pspc.inspection.result").message for each in (whole, one)]
    assert ["B1, B2" in each for each in said] == [True, False]
