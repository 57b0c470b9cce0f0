"""Each coating rule on both sides of its limit. The system has NDFT 320, and the tank 1000 m²."""

from decimal import Decimal

import psychrolib
import pytest
from hypothesis import HealthCheck, given, settings
from hypothesis import strategies as st

from fieldlog.records.coating import Climate
from yard import TANK, both, finding, new_bulker, verdict

BLAST = {"stage": "secondary", "target": "weld", "method": "blast", "grade": "Sa 2.5"}
PATCH = {"stage": "erection", "target": "damage", "method": "power-tool", "grade": "St 3"}
PRIMER = {"stage": "secondary", "target": "intact-primer", "method": "sweep"}
GOOD = {"air_temp": 20, "rh": 50, "steel_temp": 20}
SOUND = {"breakdown": 0, "edge_breakdown": 0, "hard_scale": 0}


CASES = [
    *both("climate.rh", "climate", GOOD, "rh", "84.9", 85),
    *both("climate.dew-margin", "climate", {"air_temp": 20, "dew_point": 13.4}, "steel_temp", 16.4, 16.39),
    ("climate.dew-margin", "climate", {"air_temp": 20, "rh": 50}, "open"),
    *both("surface.grade", "surface", BLAST, "grade", "sa2½", "Sa 2"),
    *both("surface.grade", "surface", BLAST, "grade", "Sa 3", None, "open"),
    *both("surface.grade", "surface", PATCH | {"target": "butt"}, "grade", "St 3", "St 2"),
    *both("surface.grade", "surface", PATCH | {"largest_damage": 1}, "damage_area", 20, "20.1"),
    *both("surface.grade", "surface", PRIMER, "primer", "zinc 1", "Other"),
    *both(
        "surface.grade",
        "surface",
        PRIMER | {"method": "blast", "primer": "Other", "grade": "Sa 2"},
        "primer_removed",
        70,
        69,
    ),
    *both("surface.profile", "surface", BLAST, "profile", [30, 75], [29, 50]),
    *both("surface.profile", "surface", BLAST, "profile", [50], [76]),
    *both("surface.profile", "surface", BLAST, "comparator", "medium", "coarse"),
    ("surface.profile", "surface", BLAST, "open"),
    *both("surface.dust", "surface", BLAST | {"dust_size": 3}, "dust_quantity", 1, 2),
    *both("surface.dust", "surface", BLAST | {"dust_size": 2, "dust_quantity": 3}, "dust_visible", False, True),
    *both("surface.oil", "surface", BLAST, "oil", False, True),
    ("surface.oil", "surface", BLAST, None),
    *both("surface.edges", "surface", BLAST, "edge_radius", 2, "1.9"),
    *both("surface.edges", "surface", BLAST, "edge_passes", 3, 2),
    *both("surface.welds", "surface", BLAST, "weld_grade", "P2", "P1"),
    *both("surface.feathering", "surface", PATCH, "feathered", True, False),
    *both("salt.limit", "salt", {"stage": "secondary"}, "nacl", 50, "50.01"),
    *both("salt.limit", "salt", {"stage": "secondary", "blank": 2, "volume": 3}, "conductivity", "43.6", "43.7"),
    *both("salt.limit", "salt", {"stage": "secondary", "blank": 2, "conductivity": 47}, "factor", 1.1, 1.2),
    *both("coat.tool", "coat", {"type": "stripe", "number": 1}, "tool", "brush", "spray"),
    *both("coat.tool", "coat", {"type": "stripe", "number": 1, "tool": "roller"}, "target", "scallops", "edges"),
    *both("coat.thinner", "coat", {"type": "full", "number": 1}, "thinner", 5, "5.1"),
    *both("coat.ventilation", "coat", {"type": "full", "number": 1}, "ventilation", True, False),
    ("coat.interval", "coat", {"type": "full", "number": 2}, "open"),
    *both("dft.90-10", "dft", {}, "readings", [320] * 9 + [288], [320] * 9 + [287.9]),
    *both("dft.90-10", "dft", {}, "readings", [320] * 18 + [319] * 2, [320] * 17 + [319] * 2),
    *both("dft.90-10", "dft", {"unit": "mil"}, "readings", ["12.6"], ["12.59"]),
    ("dft.90-10", "dft", {"coat": 1, "readings": [160]}, None),
    *both("dft.max", "dft", {}, "readings", [1800], [1801]),
    *(
        case
        for member, extent, count in [
            ("flat", 50, 10),
            ("flat", 51, 11),
            ("boundary", 10, 4),
            ("stiffener", 2, 4),
            ("stiffener", 7, 6),
            ("primary", 3, 9),
            ("primary", 10, 12),
            ("opening", 3, 6),
            ("complex", 0.2, 3),
            ("complex", 2, 10),
        ]
        for case in both(
            "dft.sampling",
            "dft",
            {"member": member, "extent": extent},
            "readings",
            [330] * count,
            [330] * (count - 1),
            "open",
        )
    ),
    *both("inspector", "dft", {"readings": [330]}, "by", "inspector a", "Nobody", "open"),
    *both("inspection.result", "inspection", {"stage": "final"}, "result", "accepted", "rejected"),
    *both("condition", "condition", SOUND, "breakdown", "2.9", 3, "warn"),
    *both("condition", "condition", SOUND, "edge_breakdown", "19.9", 20, "warn"),
    ("condition", "condition", SOUND | {"breakdown": 20, "edge_breakdown": 50, "hard_scale": 9.9}, "warn"),
    *(
        ("condition", "condition", SOUND | poor, "fail")
        for poor in ({"breakdown": 20.1}, {"edge_breakdown": 50.1}, {"hard_scale": 10})
    ),
]


@pytest.mark.parametrize(("rule", "kind", "fields", "expected"), CASES, ids=[f"{each[0]}-{each[3]}" for each in CASES])
def test_one_entry(bulker, rule, kind, fields, expected):
    assert verdict(bulker, bulker.add(kind, space=TANK, **fields), f"pspc.{rule}") == expected


@settings(max_examples=40, suppress_health_check=[HealthCheck.function_scoped_fixture])
@given(air=st.integers(12, 45), rh=st.integers(50, 100))
def test_the_dew_point_agrees_with_psychrolib(bulker, air, rh):
    psychrolib.SetUnitSystem(psychrolib.SI)
    dew, wet = psychrolib.GetTDewPointFromRelHum(air, rh / 100), psychrolib.GetTWetBulbFromRelHum(air, rh / 100, 101325)
    for humidity, within in (({"rh": rh}, 0.1), ({"wet_bulb": round(wet, 2)}, 0.2)):
        findings = bulker.preview(Climate, {"space": TANK, "air_temp": air, "steel_temp": air, **humidity}).findings
        values = next(each.values for each in findings if each.rule == "pspc.climate.dew-margin")
        assert float(values["dew_point"]) == pytest.approx(dew, abs=within)


def test_a_margin_just_short_is_not_shown_as_enough(bulker):
    entry = bulker.add("climate", space=TANK, air_temp=20, dew_point=13.44, steel_temp=16.4)
    assert "2.96" in finding(bulker, entry, "pspc.climate.dew-margin").message


@pytest.mark.parametrize(
    ("particulars", "use", "mandatory"),
    [
        ({"gt": 500}, "ballast", True),
        ({"gt": 499}, "ballast", False),
        ({"international": False, "service": "coastal"}, "ballast", False),
        ({"international": False, "service": "greater-coastal"}, "ballast", True),
        ({"lf": 150}, "double-side", True),
        ({"lf": 149.9}, "double-side", False),
        ({}, "void", False),
        ({"contract_date": "2008-07-01", "delivery_date": "2010-01-01"}, "ballast", True),
        ({"contract_date": "2008-06-30", "delivery_date": "2012-06-30"}, "ballast", False),
        ({"contract_date": "2008-06-30", "delivery_date": "2012-07-01"}, "ballast", True),
        ({"contract_date": "2006-12-08", "delivery_date": "2010-01-01", "csr": True}, "ballast", True),
    ],
)
def test_where_pspc_is_not_mandatory_a_miss_only_warns(tmp_path, particulars, use, mandatory):
    with new_bulker(tmp_path / "a.fieldlog", **particulars) as book:
        space = book.add("space", name="S", use=use, system="Epoxy 320")
        assert finding(book, space, "pspc.scope").values["mandatory"] is mandatory
        salt, film = (
            book.add("salt", space="S", stage="secondary", nacl=51),
            book.add("dft", space="S", readings=[1801]),
        )
        assert verdict(book, salt, "pspc.salt.limit") == ("fail" if mandatory else "warn")
        assert verdict(book, film, "pspc.dft.max") == "fail"


@pytest.mark.parametrize(
    ("system", "rule", "expected"),
    [
        ({"epoxy": True, "ndft": 320}, "ndft", "pass"),
        ({"epoxy": True, "ndft": 319}, "ndft", "fail"),
        ({"epoxy": False, "ndft": 400}, "ndft", "open"),
        ({"coats": 2, "stripe_coats": 2}, "coats", "pass"),
        ({"coats": 1}, "coats", "fail"),
        ({"stripe_coats": 1}, "coats", "fail"),
    ],
)
def test_the_system_of_a_ballast_tank(bulker, system, rule, expected):
    bulker.add("system", name="X", **system)
    assert verdict(bulker, bulker.add("space", name="S", use="ballast", system="X"), f"pspc.system.{rule}") == expected


@pytest.mark.parametrize(("rh", "steel", "expected"), [(70, 10, "pass"), (71, 20, "fail"), (20, 9.9, "fail")])
def test_the_makers_own_climate_limits(bulker, rh, steel, expected):
    bulker.correct(bulker.entries("system")[0].id, reason="data sheet", rh_max=70, steel_temp_min=10)
    entry = bulker.add("climate", space=TANK, air_temp=10, rh=rh, steel_temp=steel)
    assert verdict(bulker, entry, "pspc.climate.maker") == expected


def coat(book, at, number=1, **fields):
    return book.add("coat", at=f"2025-03-{at}", space=TANK, block="B1", type="full", number=number, **fields)


@pytest.mark.parametrize(
    ("readings", "expected"),
    [
        ([("08:00", "B1", 50), ("12:00", "B1", 50)], "pass"),
        ([("09:00", None, 50)], "pass"),
        ([("08:59", None, 50)], "open"),  # stale before the job ends
        ([("12:01", "B1", 50)], "open"),
        ([("11:00", "B2", 50)], "open"),
        ([("11:00", "B1", 50), ("13:00", "B1", 85)], "fail"),
        ([("11:00", "B1", 50), ("13:01", "B1", 85)], "pass"),
        ([("10:00", "B1", 85), ("11:00", "B1", 50)], "pass"),
    ],
)
def test_a_coat_takes_the_climate_of_its_hours_though_that_is_typed_later(bulker, readings, expected):
    work = coat(bulker, "03 12:00", until="13:00")
    for time, block, rh in readings:
        bulker.add("climate", at=f"2025-03-03 {time}", space=TANK, block=block, **GOOD | {"rh": rh})
    assert verdict(bulker, work, "pspc.work.climate") == expected


@pytest.mark.parametrize(
    ("at", "expected"), [("03 22:59", "fail"), ("03 23:00", "pass"), ("10 13:00", "pass"), ("10 13:01", "fail")]
)
def test_the_overcoating_interval_runs_from_the_end_of_the_last_coat(bulker, at, expected):
    coat(bulker, "03 12:00", until="13:00")
    assert verdict(bulker, coat(bulker, at, 2), "pspc.coat.interval") == expected


def test_the_first_coat_needs_a_salt_test_of_its_own_zone_after_the_last_blasting(bulker):
    first, zone = coat(bulker, "03 12:00"), {"space": TANK, "block": "B1"}
    steps = [
        ("salt", "08:00", {"space": TANK, "block": "B2", "stage": "secondary", "nacl": 9}, "open"),
        ("salt", "08:00", zone | {"stage": "secondary", "nacl": 51}, "fail"),
        ("salt", "09:00", zone | {"stage": "secondary", "nacl": 50}, "fail"),  # every test counts
        ("surface", "10:00", zone | BLAST, "open"),
        ("salt", "11:00", zone | {"stage": "secondary", "nacl": 50}, "pass"),
    ]
    for kind, time, fields, expected in steps:
        bulker.add(kind, at=f"2025-03-03 {time}", **fields)
        assert verdict(bulker, first, "pspc.coat.salt-first") == expected


@pytest.mark.parametrize(("largest", "expected"), [("24.9", "pass"), (25, "fail")])
def test_one_large_damage_must_be_blasted(bulker, largest, expected):
    bulker.add("space", name="Big", use="ballast", system="Epoxy 320", area=9000)
    entry = bulker.add("surface", space="Big", damage_area=30, largest_damage=largest, **PATCH)
    assert verdict(bulker, entry, "pspc.surface.grade") == expected


def test_erection_damage_adds_up_over_the_space(bulker):
    patches = [bulker.add("surface", space=TANK, block=n, damage_area=10, largest_damage=1, **PATCH) for n in "ABC"]
    assert [verdict(bulker, each, "pspc.surface.grade") for each in patches] == ["pass", "pass", "fail"]


def test_ninety_ten_is_judged_over_the_whole_zone(bulker):
    thin = bulker.add("dft", space=TANK, block="B1", readings=[300, 330])
    bulker.add("dft", space=TANK, block="B2", readings=[330] * 8)
    assert verdict(bulker, thin, "pspc.dft.90-10") == "fail"
    bulker.add("dft", space=TANK, block="b 1", readings=[330] * 8)
    found = finding(bulker, thin, "pspc.dft.90-10")
    assert (found.verdict, found.values["count"], found.values["mean"]) == ("pass", 10, Decimal(327))


@pytest.mark.parametrize(
    ("person", "expected"),
    [
        ({"qualification": "nace-2", "expires": "2025-03-03"}, "pass"),
        ({"qualification": "nace-2", "expires": "2025-03-02"}, "fail"),
        ({"qualification": "assistant"}, "fail"),
    ],
)
def test_final_readings_are_a_qualified_inspectors(bulker, person, expected):
    bulker.add("person", name="P", **person)
    entry = bulker.add("dft", at="2025-03-03 23:59", by="P", space=TANK, readings=[330])
    assert verdict(bulker, entry, "pspc.inspector") == expected


@pytest.mark.parametrize(("typed", "steel", "expected"), [(17.3, 20, "pass"), (17.4, 20, "open"), (19, 22, "pass")])
def test_a_typed_dew_point_that_would_fail_is_queried(bulker, typed, steel, expected):
    reading = bulker.add("climate", space=TANK, air_temp=21, rh=70, dew_point=typed, steel_temp=steel)  # ours is 15.3
    assert verdict(bulker, reading, "pspc.climate.dew-margin") == expected
