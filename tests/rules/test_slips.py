"""A figure, a time or a label that is mistyped must not lift what is owed."""

import pytest

from ships import BLAST, CHECKS, Zone, change, first, owed
from yard import verdict


@pytest.mark.parametrize(("readings", "ready"), [(15, True), (16, False)])
def test_a_survey_is_not_lost_between_a_repairs_coats(tank, readings, ready):
    tank.repair(6)
    tank.gauge(6, [200] * readings)
    assert tank.book.status().ready == ready


def test_a_survey_is_not_lost_between_a_joints_coats(tank):
    joint = Zone(tank.book, area=10)
    joint.bare(6, 10, target="butt", damage_area=None)
    joint.paint(6)
    joint.gauge(8, [340] * 5)
    joint.inspect(8)
    assert owed(tank.book) == ""
    tank.add("dft", 6, "18:00", readings=[200] * 9, member="flat", extent=45, instrument="Gauge")
    assert "do not fit the patch" in owed(tank.book)


def test_thin_readings_do_not_go_by_being_dated_before_the_paint(tank):
    tank.gauge(1, [200] * 9)
    assert "precede all the paint" in owed(tank.book)


@pytest.mark.parametrize(("area", "ready"), [(1000, True), (1001, False)])
def test_a_coat_far_larger_than_its_zone_queries_the_zones_area(tank, area, ready):
    change(tank.book, "coat", {"type": "full"}, area=area)
    assert tank.book.status().ready == ready


@pytest.mark.parametrize(("gt", "queried"), [("36.000", True), (499, False)])
def test_a_tonnage_with_a_point_for_a_comma_does_not_lift_pspc(bare, gt, queried):
    change(bare.book, "ship", gt=gt, lf=120)
    assert ("Correct her particulars" in owed(bare.book)) == queried


@pytest.mark.parametrize(
    ("again", "cites", "ready"),
    [({"method": "sweep"}, True, False), ({"area": 190}, False, True), ({"area": 189}, False, False)],
)
def test_only_blasting_makes_good_a_blasting(bare, again, cites, ready):
    bare.prepare(2, grade="Sa 2")
    failed = first(bare.book, "surface", stage="secondary").id if cites else None
    bare.add("surface", 2, "09:30", stage="secondary", retest_of=failed, **BLAST | CHECKS | again)
    bare.paint(3)
    bare.measure(5)
    bare.inspect(5)
    assert bare.book.status().ready == ready


@pytest.mark.parametrize("area", [30, 200])
def test_sa_2_is_for_intact_primer_and_not_for_paint(tank, area):
    stripped = {"target": "intact-primer", "grade": "Sa 2", "primer_removed": 80, "area": area}
    tank.prepare(8, **stripped)
    assert "Sa 2½ or better" in owed(tank.book)


def test_a_butt_that_was_only_looked_at_is_bare(tank):
    tank.add("surface", 5, "18:00", stage="erection", method="check", target="butt", weld_grade="P2")
    assert "coat the butt" in owed(tank.book)
    tank.bare(6, 10, target="butt", damage_area=None)
    assert "coat the butt" not in owed(tank.book)


@pytest.mark.parametrize(("primer", "expected"), [("Zinc", "pass"), ("Other", "open")])
def test_a_sweep_need_not_name_the_ships_primer_again(tank, primer, expected):
    change(tank.book, "surface", {"stage": "primary"}, primer=primer)
    swept = tank.add("surface", 2, "09:30", stage="secondary", method="sweep", target="intact-primer")
    assert verdict(tank.book, swept, "pspc.surface.grade") == expected


@pytest.mark.parametrize(("blasted", "ready"), [(100, False), (20, True), (200, True)])
def test_the_second_halfs_preparation_is_not_forgotten(bare, blasted, ready):
    half = Zone(bare.book, area=100)
    half.prepare(2, area=blasted)
    for day in (3, 9):
        half.paint(day)
    bare.measure(11)
    bare.inspect(11)
    assert bare.book.status().ready == ready


def test_primer_does_not_lie_on_finished_paint(tank):
    tank.weather(6)
    tank.coat(6, 3, type="primer")
    tank.inspect(7)
    assert "lies on finished paint" in owed(tank.book)


@pytest.mark.parametrize(("area", "ready"), [(19, True), ("18.9", False), (None, True)])
def test_all_the_damaged_primer_is_blasted(tank, area, ready):
    tank.add("surface", 2, "09:15", stage="secondary", method="check", target="damage", damage_area=20)
    tank.add("surface", 2, "09:30", stage="secondary", target="damage", area=area, **BLAST, **CHECKS)
    assert tank.book.status().ready == ready


def test_edges_are_ground_before_the_welds_are_blasted(tank):
    tank.add("surface", 2, "08:30", stage="secondary", method="power-tool", edge_passes=3)
    assert owed(tank.book) == ""


@pytest.mark.parametrize(("lf", "queried"), [("92.4", True), ("92.5", False)])
def test_lf_fits_the_length(bare, lf, queried):
    change(bare.book, "ship", length=185, lf=lf)
    assert ("Correct her particulars" in owed(bare.book)) == queried


@pytest.mark.parametrize(("day", "settled"), [(7, True), (12, False)])
def test_a_joints_paint_covers_salt_that_was_logged_on_a_block(bare, day, settled):
    change(bare.book, "space", blocks="B1, B2")
    block, joint = Zone(bare.book, block="B1", area=100), Zone(bare.book, area=10)
    block.finish(2)
    joint.bare(7, 10, target="butt", damage_area=None)
    salty = block.add("salt", 7, "08:00", stage="erection", nacl=90)
    joint.paint(8)
    block.add("salt", day, stage="erection", nacl=9, retest_of=salty.id)
    assert (salty.id not in {each.entry_id for each in bare.book.status().blockers}) == settled
