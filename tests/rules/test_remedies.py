"""What was found wrong is put right by work, and one part of a zone proves nothing of another."""

import pytest

from ships import BLAST, CHECKS, PAPER, STEEL, Zone, equip_a_yard, on, owed, start


@pytest.fixture
def bare(tmp_path):
    with start(tmp_path / "a.fieldlog", STEEL) as book, book.together():
        equip_a_yard(book)
        yield Zone(book)


@pytest.fixture
def tank(bare):
    bare.finish(2)
    return bare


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
