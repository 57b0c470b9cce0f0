"""Each laminating rule on both sides of its limit. Lot RES-1 takes 1–2 % hardener and lasts 25 minutes."""

import pytest

from fieldlog import InputError
from fieldlog.rules.laminating.trace import trace
from yard import both, finding, verdict

BAY = {"place": "Bay 1", "air_temp": 20}
MIX = {"at": "2025-03-03 09:00", "code": "M1", "resin": "RES-1", "resin_kg": 10, "hardener_g": 150}
LAYUP = {"part": "Hull", "place": "Bay 1"}
BURN = {"part": "Hull", "reinforcement": "mat", "crucible_g": 20, "with_sample_g": 30}
TEST = {"stage": "material", "part": "Hull"}
JOINT = LAYUP | {"method": "glass", "joint": "T"}


def lowest_three(mean):
    return [mean * 2, mean - 1, mean, mean + 1, mean * 3]


CASES = [
    *both("shop.temp", "shop", BAY, "air_temp", 15, "14.99"),
    *both("shop.rh", "shop", BAY, "rh", 60, "59.9", "warn"),
    *both("shop.rh", "shop", BAY, "rh", 80, "80.1", "warn"),
    ("shop.rh", "shop", BAY, "open"),
    *both("lot.approved", "lot", {"code": "G1", "material": "mat"}, "certificate", "TA-2", None, "open"),
    *both("mix.ratio", "mix", MIX, "hardener_g", 100, "99.9"),
    *both("mix.ratio", "mix", MIX, "hardener_g", 200, "200.1"),
    ("mix.accelerator", "mix", MIX | {"accelerator_g": 20}, "open"),
    *both("mix.pot-life", "mix", MIX, "used_at", "09:25", "09:26"),
    *both("layup.glass-content", "layup", LAYUP | {"mat_kg": 33, "roving_kg": 0}, "resin_kg", 67, "66.9", "warn"),
    *both("layup.glass-content", "layup", LAYUP | {"mat_kg": 27, "roving_kg": 0}, "resin_kg", 73, "73.1", "warn"),
    *both("layup.roving-share", "layup", LAYUP | {"mat_kg": 75, "complete": True}, "roving_kg", 25, "24.9"),
    *both("layup.roving-share", "layup", LAYUP | {"mat_kg": 35, "complete": True}, "roving_kg", 65, "65.1"),
    ("layup.roving-share", "layup", LAYUP | {"mat_kg": 50, "roving_kg": 50}, "open"),
    *both("layup.plies", "layup", LAYUP, "plies", "M450 R580 M450", "M450 R580 R580", "warn"),
    *both("layup.overlap", "layup", LAYUP, "overlap_mm", 50, 49),
    *both("layup.stagger", "layup", LAYUP, "stagger_mm", 100, 99),
    ("layup.stagger", "layup", LAYUP | {"stagger_mm": 99, "stagger_reason": "a narrow stem"}, "warn"),
    ("layup.glass-content", "layup", LAYUP | {"mat_kg": 30, "resin_kg": 70}, "open"),
    ("lot.approved", "lot", {"code": "G1", "material": "mat", "certificate": "Pending"}, "open"),
    ("layup.spray", "layup", LAYUP | {"method": "spray"}, "open"),
    *both("glass.content", "glass-content", BURN, "after_burn_g", "23.3", "23.31", "warn"),
    *both(
        "glass.content",
        "glass-content",
        BURN | {"reinforcement": "roving-cloth"},
        "after_burn_g",
        "24.7",
        "24.69",
        "warn",
    ),
    *both("glass.sample", "glass-content", BURN | {"after_burn_g": 20.6}, "with_sample_g", 22, "21.99"),
    *(
        case
        for name, limit in {"tensile": 98, "tensile_modulus": 6860, "flexural": 150, "flexural_modulus": 6860}.items()
        for case in both(
            f"test.{name.replace('_', '-')}",
            "laminate-test",
            TEST,
            name,
            lowest_three(limit),
            lowest_three(limit - 0.5),
        )
    ),
    ("test.tensile", "laminate-test", TEST | {"tensile": [200] * 4}, "open"),
    *both(
        "test.tensile", "laminate-test", TEST | {"stage": "strength", "tensile": [120] * 5}, "design_tensile", 120, 121
    ),
    *both("test.barcol", "laminate-test", TEST, "barcol", [40] * 10, [40] * 9 + [39], "warn"),
    ("test.barcol", "laminate-test", TEST | {"barcol": [50] * 9}, "open"),
    *both("bond.sanding", "bond", JOINT | {"face": "gelcoat"}, "sanded_mm", "0.4", "0.39"),
    *both("bond.face", "bond", JOINT, "face_ply", "mat", "roving-cloth"),
    *both("bond.pressure", "bond", JOINT | {"method": "mat-in"}, "pressure_kpa", 3, "2.9"),
    *both("bond.pressure", "bond", JOINT | {"method": "mat-in"}, "pressure_kpa", "3.5", "3.6"),
    *both("bond.condensation", "bond", JOINT | {"method": "adhesive"}, "condensation", False, True),
    *both("bond.butt", "bond", JOINT | {"joint": "butt", "member": "deck"}, "scarf", "V", "none"),
    *both("bond.butt", "bond", JOINT | {"joint": "butt", "member": "shell", "scarf": "V"}, "repair", True, False),
    *both("bond.t-overlap", "bond", JOINT | {"thickness": 5}, "overlap_mm", 80, 79, "warn"),
    *both("bond.l-joint", "bond", JOINT | {"joint": "L", "member": "primary"}, "why_no_t", "no access", None),
    *both(
        "bond.l-overlap",
        "bond",
        JOINT | {"joint": "L", "member": "secondary", "thickness": 6},
        "overlap_thickness",
        4,
        3.9,
    ),
    *(
        case
        for tested, good, bad in [
            ("viscosity", 1.5, 1.49),
            ("viscosity", 8, 8.01),
            ("thixotropy", 1.2, 1.19),
            ("peak-temperature", 190, 191),
            ("water-absorption", 0.25, 0.26),
            ("cast-barcol", 35, 34),
            ("elongation", 1.3, 1.29),
            ("deflection-temperature", 60, 59),
            ("flexural", 150, 149),
            ("flexural-modulus", 6370, 6369),
            ("tensile", 80, 79),
            ("tensile-modulus", 6860, 6859),
        ]
        for case in both(
            f"material.{tested}",
            "material-test",
            {"lot": "RES-1", "tested": tested},
            "results",
            [good] * 10,
            [bad] * 10,
        )
    ),
]


@pytest.mark.parametrize(("rule", "kind", "fields", "expected"), CASES, ids=[f"{each[0]}-{each[3]}" for each in CASES])
def test_one_entry(boat, rule, kind, fields, expected):
    assert verdict(boat, boat.add(kind, **fields), f"frp.{rule}") == expected


def test_the_thickness_of_plies(boat):
    # Mat: 450/360 + 450/2500 − 450/1200 = 1.055. Cloth: 600/600 + 600/2500 − 600/1200 = 0.74.
    found = finding(boat, boat.add("layup", plies="M450 R600 M450", **LAYUP), "frp.layup.plies")
    assert float(found.values["thickness_mm"]) == pytest.approx(2.85)


def test_results_are_worked_out_from_loads_and_dimensions(boat):
    sizes = {"tensile_width": 25, "tensile_thickness": 4, "flexural_width": 30, "flexural_thickness": 5, "span": 80}
    entry = boat.add("laminate-test", tensile_load=[11000] * 5, flexural_load=[1000] * 5, **sizes, **TEST)
    assert finding(boat, entry, "frp.test.tensile").values["result"] == 110  # 11000 / (25 × 4)
    assert finding(boat, entry, "frp.test.flexural").values["result"] == 160  # 3 × 1000 × 80 / (2 × 30 × 5²)


@pytest.mark.parametrize(("at", "expected"), [("2025-03-03 23:59", "pass"), ("2025-03-04 00:00", "fail")])
def test_a_lot_expires_at_the_end_of_its_day_also_through_a_mix(boat, at, expected):
    boat.correct(boat.entries("lot")[0].id, reason="drum label", expires="2025-03-03")
    boat.add("mix", **MIX)
    assert verdict(boat, boat.add("layup", at=at, mixes="M1", **LAYUP), "frp.lot.expiry") == expected


def test_a_layup_takes_the_climate_of_its_own_bay(boat):
    work = boat.add("layup", at="2025-03-03 09:00", until="10:00", **LAYUP)
    for time, place, air, expected in [
        ("08:00", "Bay 2", 20, "open"),
        ("08:00", "BAY1", 15, "pass"),
        ("09:30", "Bay 1", 14, "fail"),
    ]:
        boat.add("shop", at=f"2025-03-03 {time}", place=place, air_temp=air, rh=70)
        assert verdict(boat, work, "frp.work.climate") == expected


def test_the_roving_share_is_that_of_all_the_parts_layups(boat):
    first = boat.add("layup", mat_kg=30, roving_kg=0, **LAYUP)
    boat.add("layup", mat_kg=30, roving_kg=40, complete=True, **LAYUP)
    found = finding(boat, first, "frp.layup.roving-share")
    assert (found.verdict, found.values["roving_percent"]) == ("pass", 40)


def test_burn_off_weights_out_of_order_are_refused(boat):
    with pytest.raises(InputError):
        boat.add("glass-content", after_burn_g=31, **BURN)


def test_a_lot_is_traced_to_its_parts_and_a_part_to_its_lots(boat):
    boat.add("lot", code="H-1", material="hardener")
    boat.add("mix", lots="H-1", **MIX)
    boat.add("layup", mixes="M1", **LAYUP)
    boat.add("layup", part="Deck", place="Bay 1")
    assert [use.entry.record.part for use in trace(boat.ledger(), "h-1")] == ["Hull"]
    assert {lot.code for use in trace(boat.ledger(), "Hull") for lot in use.lots} == {"H-1", "RES-1"}
