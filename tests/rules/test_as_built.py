"""Every as-built item against a sum worked by hand from its clause.

The boat has L = 25, B = 6, D = 3 and d = 1.6 m, so that √L = 5 and the sea head d + 0.026 L = 2.25 = 1.5².
The bulk carrier has L = 196 (√L = 14), Lf = 190 and B = 32 m.
"""

from decimal import Decimal

import pytest

from fieldlog import InputError
from fieldlog.records.asbuilt import Measurement
from fieldlog.rules.pack import shipped_pack
from yard import finding, new_boat, new_bulker, verdict

BOAT = {"length": 25, "breadth": 6, "depth": 3, "draught": 1.6}
S = {"spacing": 0.5}
WATER = S | {"head": 4}
CARGO = {"deck": "cargo", "cargo_load": 16, "deck_height": 2}  # 16 kN/m² outweighs 7 × 2
PANEL = {"outer_skin": 4, "inner_skin": 4, "core_thickness": 20, "core_shear": 1}  # α = 1, β = 0.4: C2 1.25, C3 2.33
FIRM = {"core_strength": 50, "core_modulus": 60}  # so that the skins' formula asks for less than 2.4 mm
PANEL |= FIRM
CORE = {"core_thickness": 10, "core_strength": 1, "core_modulus": 54.88, "skin_modulus": 6860}  # C4 = 8
SPAN = {"span": 2}
PILLAR = CARGO | {"spacing": 2, "breadth": 2, "span": 2}

LEAST_FRP = [
    ("bolt-edge", {"diameter": 10}, 30),
    ("bolt-pitch", {"diameter": 12}, 36),
    ("plywood-scarf", {"thickness": 12}, 72),
    ("hat-web", {"plate_width": 100}, 3.4),
    ("hat-crown", {"plate_width": 100, "modulus_required": 64, "modulus_actual": 100}, 5 * 0.8),
    ("inner-skin", {"outer_skin": 5}, 4),
    ("hull-modulus", {"breadth": 5, "block_coefficient": 0.5}, 46 * 625 * 5 * 1.2),
    ("hull-inertia", {"breadth": 5, "block_coefficient": 0.5}, 4.2 * 172500 * 25),
    ("keel-thickness", {}, 19),
    ("keel-thickness", {"thickness": 20}, 20),
    ("keel-width", {}, 530 + 365),
    ("side-shell", S, 15 * 0.5 * 1.5),
    ("side-shell", S | {"ends": True}, 11.25 * 0.85),
    ("bottom-shell", S, 15.8 * 0.5 * 1.5),
    ("forward-bottom", S | {"span": 0.5}, 5.36 * 0.5 * 5),
    ("forward-bottom", S | {"span": 0.55}, 5.67 * 0.5 * 5),
    ("forward-bottom", S | {"span": 3}, 6.81 * 0.5 * 5),
    ("superstructure-side", S | {"forward": False}, 11.25 * 0.8),
    ("superstructure-side", S | {"forward": True}, 11.25),
    ("sandwich-side-shell", S | PANEL, 10 * 2.33 * 0.5 * 2.25),
    ("sandwich-side-shell", S | PANEL | {"core_shear": 5}, 1.25 * 11.25),
    ("sandwich-bottom-shell", S | PANEL | {"core_shear": 5}, 1.25 * 11.85),
    ("sandwich-forward-bottom", S | PANEL | {"span": 0.5, "core_shear": 2}, 18 * 2.33 / 2 * 0.5 * 2.25),
    ("sandwich-forward-bottom", S | PANEL | {"span": 0.3, "core_shear": 2}, 18 * 2.33 / 2 * 0.5 * 2.25),
    ("shell-skin", S | CORE, 3.6 * 2 * 1.125 ** (4 / 3)),
    ("shell-skin", CORE | {"spacing": 0.15}, 2.4),
    ("upper-deck", S | CARGO | {"framing": "longitudinal"}, 4.8 * 0.5 * 4),
    ("upper-deck", S | CARGO | {"framing": "transverse"}, 5.81 * 0.5 * 4),
    ("deck", S | CARGO, 4.2 * 0.5 * 4),
    ("deck", S | CARGO | {"cargo_load": 5, "deck_height": 1.75}, 4.2 * 0.5 * 3.5),
    ("sandwich-upper-deck", S | CARGO | PANEL | {"framing": "transverse"}, 2.33 * 0.5 * 16),
    ("sandwich-deck", S | CARGO | PANEL | {"core_shear": 5}, 1.25 * 8.4),
    ("deck-skin", S | CARGO | CORE, 0.17 * 2 * 16),
    ("opening-distance", {"diameter": 200}, 300),
    ("frame", S | SPAN | {"head": 2, "forward": False}, 32 * 0.5 * 2 * 4),
    ("frame", S | SPAN | {"head": 1, "forward": True}, 37.5 * 0.5 * 1.5 * 4),
    ("side-longitudinal", S | SPAN | {"head": 2}, 49 * 0.5 * 2 * 4),
    ("bottom-longitudinal", S | SPAN | {"head": 2}, 55.6 * 0.5 * 2 * 4),
    ("centre-girder-web", {}, 14.7),
    ("centre-girder-web", {"engine_room": True}, 14.7 * 1.25),
    ("centre-girder-web", {"hat": True}, 14.7 * 0.7),
    ("centre-girder-flange", {}, 14.7),
    ("centre-girder-flange-width", {}, 130),
    ("centre-girder-flange-area", {}, 14.7 * 130),
    ("side-girder-web", {}, 11),
    ("side-girder-flange", {"thickness": 10}, 11),
    ("side-girder-flange-width", {}, 104),
    ("side-girder-flange-area", {}, 11 * 104),
    ("floor-depth", {"breadth": 4}, 250),
    ("floor-thickness", {}, 10),
    ("floor-flange", {"thickness": 11}, 11),
    ("floor-modulus", S | {"breadth": 4}, 15.4 * 0.5 * 3 * 16),
    ("inner-bottom", S, 11.5 * 0.5 * 1.6**0.5),
    ("beam", S | SPAN | CARGO, 2.9 * 0.5 * 16 * 4),
    ("beam", S | CARGO | {"span": 1}, 2.9 * 0.5 * 16 * 1.5**2),
    ("deck-longitudinal", S | SPAN | CARGO, 3.4 * 0.5 * 16 * 4),
    ("camber", {}, 120),
    ("beam-bracket", SPAN, 250),
    ("deck-girder", SPAN | CARGO | {"breadth": 2}, 4.3 * 2 * 16 * 4),
    ("end-deck-girder", SPAN | CARGO | {"breadth": 2}, 3.4 * 2 * 16 * 4),
    ("girder-overlap", S, 500),
    ("bulkhead", WATER, 12 * 0.5 * 2),
    ("bulkhead", WATER | {"plywood_strength": 37.5}, 24),
    ("collision-bulkhead", S | {"head": 3.2}, 12 * 0.5 * 2),
    ("tank-bulkhead", WATER, 13 * 0.5 * 2),
    ("sandwich-bulkhead", WATER | PANEL | {"core_shear": 2}, 10 * 2.33 / 2 * 0.5 * 4),
    ("sandwich-collision-bulkhead", WATER | PANEL | {"core_shear": 2.5}, 10 * 2.33 / 2.5 * 0.5 * 5),
    ("sandwich-tank-bulkhead", WATER | PANEL | {"core_shear": 8}, 1.25 * 13),
    ("bulkhead-skin", S | CORE | {"head": 2}, 7.2),
    ("collision-bulkhead-skin", S | CORE | {"head": 1.6}, 7.2),
    ("tank-bulkhead-skin", S | CORE | {"head": 2}, 7.2),
    ("bulkhead-stiffener", WATER | SPAN | {"sniped": False}, 20 * 0.5 * 4.4 * 4),
    ("bulkhead-stiffener", WATER | SPAN | {"sniped": True}, 30 * 0.5 * 4.4 * 4),
    ("bulkhead-girder", WATER | SPAN, 34 * 0.5 * 4.4 * 4),
    ("collision-bulkhead-stiffener", WATER | SPAN | {"sniped": False}, 20 * 0.5 * 5.5 * 4),
    ("collision-bulkhead-girder", WATER | SPAN, 34 * 0.5 * 5.5 * 4),
    ("tank-bulkhead-stiffener", WATER | SPAN | {"sniped": False}, 28 * 0.5 * 4 * 4),
    ("tank-bulkhead-girder", WATER | SPAN, 42 * 0.5 * 4 * 4),
    ("tank-top-covering", {}, 38),
    ("collision-bulkhead-position", {}, 1.25),
    ("deckhouse-front", S, 6.5),
    ("deckhouse-front-stiffener", {"spacing": 0.6}, 56 * 1.2),
    ("deckhouse-side", S, 5),
    ("deckhouse-side-stiffener", S, 28),
    ("door-sill", {}, 380),
    ("hatch-coaming", {"position": "upper-deck"}, 450),
    ("hatch-coaming", {"position": "superstructure"}, 300),
    ("hatch-board", {"spacing": 2}, 60),
    ("hatch-board", {"spacing": 1}, 48),
    ("casing-top", {}, 4),
    ("casing-top-stiffener", {}, 24),
    ("casing-sill", {}, 380),
    ("gelcoat", {}, 0.4),
]
MOST_FRP = [
    ("gelcoat", {}, 0.6),
    ("balsa-gap", {}, 4),
    ("core-thickness", {}, 25),
    ("frame-spacing", {}, 500),
    ("peak-frame-spacing", {}, 500),
    ("web-frame-spacing", {}, 2.4),
    ("girderless-breadth", {}, 4),
    ("collision-bulkhead-position", {}, 3.25),
]
RUST = {"corrosion": 2}
LEAST_STEEL = [
    ("vehicle-deck", {}, 5),
    ("stern-shell", {"spacing": 0.8}, 0.094 * 153 + 7.2),
    ("boss-shell", {"spacing": 0.8}, 0.105 * 149 + 8.8),
    ("bend-radius", {"thickness": 15}, 30),
    ("weld-taper", {"difference": 5}, 15),
    ("toe-grinding", {"thickness": 20, "undercut": 0.3}, 0.8),
    ("hold-coating", {}, 300),
    ("double-bottom-height", {}, 1.6),
    ("steel-collision-bulkhead", {}, 9.5),
    ("end-bottom", RUST, 5.5 + 5.88 + 2),
    ("end-side", RUST, 11.9 + 2),
    ("end-deck", RUST, 4.5 + 3.92 + 2),
    ("end-platform", RUST, 8.5),
    ("end-bulkhead", RUST, 8.4 + 2),
    ("web-stiffener", RUST, 3 + 2.94 + 2),
    ("double-bottom-test", {"overflow": 15, "bulkhead_deck": 16}, 16),
    ("double-side-test", {"overflow": 0.8}, 2.4),
    ("deep-tank-test", {"overflow": 2.5, "relief_valve": 3}, 3),
    ("ballast-hold-test", {"overflow": 1, "coaming": 1.2}, 2.1),
    ("end-platform", {"corrosion": 1.5}, 6.5 + 2),
    ("web-stiffener", {"corrosion": 0}, 3 + 2.94 + 1),
    ("web-bracket", {"corrosion": 1}, 3 + 2.94 + 2),
    ("web-stiffener", {"corrosion": 1.5}, 3 + 2.94 + 1.5),
    ("corrosion-addition", {"side_corrosion": "1.2 1.0"}, 2.5 + 0.5),
    ("corrosion-addition", {"side_corrosion": "1.0 1.0"}, 2 + 0.5),
    ("corrosion-addition", {"side_corrosion": 0.5}, 2),
    ("stiffener-corrosion-addition", {"side_corrosion": 0.5}, 1 + 0.5),
    ("bulkhead-flat-bar", {"span": 1.8}, 150),
    ("girder-taper", {"spacing": 0.8}, 2.4),
    ("grinding-extent", {"spacing": 0.8}, 0.4),
    *(
        ("propeller-post", {"screws": screws, "post": post, "dimension": dimension}, required)
        for (screws, post), own in {
            ("single", "fabricated"): {"a": 700, "b": 490, "t1": 35, "td": 18.2},
            ("single", "cast"): {"a": 462, "b": 322, "t1": 44.8, "t2": 61.6, "td": 28, "r": 700},
            ("twin", "fabricated"): {"a": 350, "b": 350, "t1": 35, "t2": 44.8, "td": 18.2},
            ("twin", "cast"): {"a": 175, "b": 350, "t1": 35, "t2": 44.8, "t3": 61.6, "td": 28},
            ("twin", "bar"): {"a": 470.4 + 6, "b": 156.8 + 2},
        }.items()
        for dimension, required in own.items()
    ),
    ("mooring-lines", {"equipment_number": 13400}, 18),
    ("mooring-lines", {"equipment_number": 13401}, 19),
    ("mooring-length", {"equipment_number": 90}, 100),
    ("mooring-load", {"equipment_number": 91}, 39),
    ("towline-length", {"equipment_number": 60}, 180),
    ("towline-load", {"equipment_number": 110}, 98.1),
    ("stainless-factor", {"yield_stress": 205, "cargo_temp": 80}, 1.17),  # 1.05 × 1.1104
    ("stainless-factor", {"yield_stress": 355, "cargo_temp": 20}, 0.72),  # 1.1103 − 2.6838 + 2.29
    ("stainless-factor", {"yield_stress": 400, "cargo_temp": 100, "clad": False}, 0.74),  # 1.1 × 1.1404 × 0.5875
    ("stainless-factor", {"yield_stress": 500, "cargo_temp": 60, "clad": False}, 0.63),  # for 1.305 × 0.47
    ("side-tank-test", {"overflow": 0.76}, 2.4),
    ("dry-peak-test", {"flooding": 3, "bulkhead_deck": 2}, 3),
    ("door-test", {"freeboard_deck": 7}, 7),
    ("independent-tank-test", {"overflow": 0.76}, 0.9),
    ("ballast-duct-test", {"pump_head": 35}, 35),
    ("drawing", {"required": 18}, 18),
    ("drawing-modulus", {"required": 450}, 450),
]
MOST_STEEL = [
    ("steel-collision-bulkhead", {}, 15.2),
    ("unstiffened-web", {"thickness": 13, "corrosion": 3}, 1000),
    ("web-stiffener-spacing", {"thickness": 12, "corrosion": 0}, 1100),
    ("cross-bulkhead-spacing", {}, 0.9),
    ("long-bulkhead-spacing", {"spacing": 0.7}, 1.4),
    ("long-bulkhead-spacing", {"spacing": 0.8}, 1.5),
    ("fore-floor-spacing", {"framing": "transverse", "spacing": 0.6}, 0.6),
    ("fore-floor-spacing", {"framing": "longitudinal", "spacing": 0.6}, 2.4),
    ("fore-floor-spacing", {"framing": "longitudinal", "spacing": 0.9}, 3.5),
    ("fore-girder-spacing", {"framing": "transverse"}, 2.5),
    ("fore-girder-spacing", {"framing": "longitudinal"}, 3.5),
    ("full-penetration", {}, 0),
    ("sea-weld", {"thickness": 12}, 0),
    ("sea-weld", {"thickness": 15}, 5),
    ("stainless-yield", {"yield_stress": 210, "cargo_temp": 80}, 200),
]
APART = {
    "laminate-thickness",
    "web-flat-bar",
    "topside-ladder",
    "chain-locker-test",
    "foam-gap",
    "steel-pillar",
    "wood-pillar",
}


@pytest.fixture(scope="module")
def ships(tmp_path_factory):
    folder = tmp_path_factory.mktemp("ships")
    with (
        new_boat(folder / "a", lf=23.9, ship_type="patrol", **BOAT) as boat,
        new_bulker(folder / "b", length=196, lf=190, breadth=32, csr=True) as bulker,
    ):
        yield {"frp": boat, "steel": bulker}


def judged(book, item, value, **fields):
    findings = book.preview(Measurement, {"item": item, "value": value, **fields}).findings
    return next(each for each in findings if each.rule == f"built.{item}")


CASES = [
    (material, side, *case)
    for material, side, cases in [
        ("frp", 1, LEAST_FRP),
        ("frp", -1, MOST_FRP),
        ("steel", 1, LEAST_STEEL),
        ("steel", -1, MOST_STEEL),
    ]
    for case in cases
]


@pytest.mark.parametrize(("material", "side", "item", "fields", "required"), CASES, ids=[each[2] for each in CASES])
def test_an_item_is_met_at_its_figure_and_missed_just_beyond(ships, material, side, item, fields, required):
    fields = {"engine_room": False} | fields
    near = judged(ships[material], item, f"{required:.6f}", **fields).values["required"]
    assert float(near) == pytest.approx(required, rel=1e-9)
    assert judged(ships[material], item, near, **fields).verdict == "pass"
    assert judged(ships[material], item, [near, near - side * Decimal("0.0001")], **fields).verdict in ("fail", "warn")


def test_every_item_has_been_worked():
    assert set(shipped_pack().listed("built.")) == {case[2] for case in CASES} | APART


@pytest.mark.parametrize(
    ("material", "item", "fields", "good", "bad"),
    [
        ("frp", "foam-gap", {}, 0.99, 1),
        ("steel", "web-flat-bar", {"span": 1.8}, 150.1, 150),
        ("steel", "topside-ladder", {}, 5.99, 6),
        ("steel", "toe-grinding", {"thickness": 20}, 1.39, 1.4),
        ("steel", "toe-grinding", {"thickness": 40}, 1.99, 2),
    ],
)
def test_limits_that_must_not_be_reached(ships, material, item, fields, good, bad):
    assert [judged(ships[material], item, each, **fields).verdict == "pass" for each in (good, bad)] == [True, False]


@pytest.mark.parametrize(
    ("item", "area", "required"),
    [("steel-pillar", 10, 0.223 * 64 / (2.72 - 1)), ("wood-pillar", 100, 1.32 * 64 / (1.51 - 1))],
)
def test_pillars_with_a_radius_of_gyration_of_2_cm(ships, item, area, required):
    found = judged(ships["frp"], item, area, inertia=4 * area, **PILLAR)
    assert float(found.values["required"]) == pytest.approx(required)
    assert (found.verdict == "pass") == (area >= required)


def test_a_parts_thickness_is_held_against_its_plies(boat):
    boat.add("layup", part="Hull", place="Bay 1", plies="M450 R600 M450")  # 2.85 mm, of which 90 % is 2.565
    assert [judged(boat, "laminate-thickness", each, part="Hull").verdict for each in (2.57, 2.56)] == ["pass", "warn"]


def test_the_working_is_shown_with_its_numbers(ships):
    assert "15 × 0.5 × √(1.6 + 0.026 × 25) = 11.25 mm" in judged(ships["frp"], "side-shell", 12, **S).message


def test_tested_strength_thins_a_part_only_while_its_witnessed_test_passes(tmp_path):
    with new_boat(tmp_path / "a", **BOAT) as boat:
        test = boat.add("laminate-test", stage="material", part="Side", flexural=[216] * 5, tensile=[196] * 5)
        assert judged(boat, "side-shell", 10, part="Side", **S).values["required"] == Decimal("11.25")
        boat.correct(test.id, reason="attended", witness="S", room_temp=20, room_rh=65)
        assert judged(boat, "side-shell", 10, part="Side", **S).values["required"] == Decimal("9.375")  # × √(150/216)
        assert judged(boat, "side-longitudinal", 99, part="Side", head=2, **S, **SPAN).values["required"] == 98
        boat.correct(test.id, reason="misread", tensile=[97] * 5)
        assert judged(boat, "side-shell", 10, part="Side", **S).values["required"] == Decimal("11.25")


@pytest.mark.parametrize(
    ("item", "fields", "required"),
    [
        ("side-shell", S, "10.125"),
        ("side-shell", S | {"tank_or_cargo": True}, "11.25"),
        ("side-longitudinal", S | SPAN | {"head": 2}, "166.6"),
        ("tank-bulkhead", WATER, 13),
        ("door-sill", {}, 300),
    ],
)
def test_smooth_water_service(tmp_path, item, fields, required):
    with new_boat(tmp_path / "a", service="smooth-water", **BOAT) as boat:
        assert judged(boat, item, 20, **fields).values["required"] == Decimal(required)


def test_what_cannot_be_judged_is_open_and_says_why(tmp_path, ships):
    with new_boat(tmp_path / "a", draught=None) as boat:
        assert "Missing: Draught" in judged(boat, "side-shell", 12, **S).message
    outside = judged(ships["frp"], "sandwich-side-shell", 60, **S | PANEL | {"outer_skin": 12, "inner_skin": 12})
    assert (outside.verdict, "outside the table" in outside.message) == ("open", True)
    assert judged(ships["frp"], "hold-coating", 400).verdict == "open"


def test_a_spacing_in_the_wrong_unit_is_refused(boat):
    with pytest.raises(InputError, match=r"spacing: expected .* m"):
        boat.add("measurement", item="side-shell", value=12, spacing=500)


@pytest.mark.parametrize(("length", "expected"), [(34.9, None), (35, "warn")])
def test_the_frp_rules_end_at_35_m(tmp_path, length, expected):
    with new_boat(tmp_path / "a", length=length) as boat:
        assert verdict(boat, boat.ship, "frp.scope") == expected


def test_a_tank_test_waits_for_its_surveyor(bulker):
    test = bulker.add("measurement", item="double-side-test", part="DS 1", overflow=1, value=2.4, leaks=False)
    bulker.add("attendance", point="tank-test", part="DS 2", result="accepted", surveyor="S")
    assert finding(bulker, test, "steel.test.attended").verdict == "open"
    bulker.add("attendance", point="tank-test", part="DS 1", result="accepted", surveyor="S")
    assert {each.verdict for each in bulker.findings(test.id)} == {"pass"}


def test_a_chain_locker_is_filled_to_its_top(ships):
    assert judged(ships["steel"], "chain-locker-test", 0).verdict == "pass"


@pytest.mark.parametrize(
    ("item", "fields", "said"),
    [
        ("stainless-factor", {"yield_stress": 205, "cargo_temp": 100.1}, "Above 100 °C"),
        ("stainless-factor", {"yield_stress": 356, "cargo_temp": 60}, "Missing: Clad plate"),
        ("stainless-factor", {"yield_stress": 356, "cargo_temp": 60, "clad": True}, "rolled steel alone"),
        ("stainless-factor", {"yield_stress": 205}, "Missing: Highest cargo temperature"),
        ("propeller-post", {"screws": "single", "post": "bar", "dimension": "a"}, "no legible figure"),
        ("mooring-lines", {"equipment_number": 111}, "no such row"),
        ("towline-load", {"equipment_number": 13000}, "no such row"),
    ],
)
def test_outside_a_formulas_range_it_says_so(ships, item, fields, said):
    found = judged(ships["steel"], item, 2, **fields)
    assert (found.verdict, said in found.message) == ("open", True)


@pytest.mark.parametrize(
    ("item", "fields", "field", "enough_anyhow", "doubtful"),
    [
        ("centre-girder-web", {}, "engine_room", 18.375, 18.37),  # 14.7 × 1.25
        ("side-longitudinal", S | SPAN | {"head": 2, "ends": True}, "forward", 196, 195),
        ("floor-thickness", {"ends": True, "engine_room": False}, "forward", 10, 9.9),
    ],
)
def test_nothing_passes_on_a_fact_that_was_not_given(ships, item, fields, field, enough_anyhow, doubtful):
    unsaid = judged(ships["frp"], item, doubtful, **fields)
    assert (unsaid.verdict, Measurement.label(field) in unsaid.message) == ("open", True)
    assert judged(ships["frp"], item, enough_anyhow, **fields).verdict == "pass"
    assert [judged(ships["frp"], item, doubtful, **fields, **{field: e}).verdict for e in (False, True)] == [
        "pass",
        "fail",
    ]


@pytest.mark.parametrize(
    ("layers", "expected"),
    [
        ({"outer_skin": 2.4, "inner_skin": 2.4, "core_thickness": 12}, "pass"),
        ({"outer_skin": 2.4, "inner_skin": 2.39, "core_thickness": 12}, "fail"),
        ({"outer_skin": 2.4, "inner_skin": 2.4, "core_thickness": 6}, "fail"),  # 10.8 mm, for 1.10 × 11.25
        ({"outer_skin": 5, "inner_skin": 4, "core_thickness": 25}, "pass"),
        ({"outer_skin": 5, "inner_skin": 3.9, "core_thickness": 25}, "fail"),
        ({"outer_skin": 5, "inner_skin": 4, "core_thickness": 25.1}, "fail"),
        ({"outer_skin": 4, "inner_skin": 4, "core_thickness": 10, "core_strength": 1, "core_modulus": 54.88}, "fail"),
        ({"outer_skin": 4, "inner_skin": 4, "core_thickness": 20, "core_strength": None}, "open"),
    ],
)
def test_a_sandwich_is_held_to_its_own_layers(ships, layers, expected):
    assert judged(ships["frp"], "sandwich-side-shell", 40, core_shear=5, **S | FIRM | layers).verdict == expected


@pytest.mark.parametrize(
    ("ship", "expected"),
    [
        ({"length": 23.9}, "pass"),
        ({"length": 24}, "open"),
        ({"length": 24, "service": "smooth-water"}, "pass"),
        ({"service": "greater-coastal"}, "open"),
        ({"service": None}, "open"),
        ({"ship_type": "fishing", "gt": 19.9}, "pass"),
        ({"ship_type": "fishing", "gt": 20}, "open"),
        ({"ship_type": "fishing"}, "open"),
        ({"ship_type": "trawler", "gt": 20}, "open"),
        ({"ship_type": "trawler", "gt": 19.9}, "pass"),
    ],
)
def test_chapter_17_is_not_for_a_ship_with_a_load_line(tmp_path, ship, expected):
    with new_boat(tmp_path / "a", **{"ship_type": "patrol"} | ship) as boat:
        assert judged(boat, "casing-sill", 400).verdict == expected


@pytest.mark.parametrize("kinder", [{"spacing": 0.3}, S | {"ends": True}])
def test_a_retest_is_held_to_the_first_ones_figures(tmp_path, kinder):
    with new_boat(tmp_path / "a", **BOAT) as boat:
        thin = boat.add("measurement", item="side-shell", part="P", value=10, **S)
        again = {"item": "side-shell", "part": "P", "retest_of": thin.id, **kinder}
        assert verdict(boat, boat.add("measurement", value=11.24, **again), "built.side-shell") == "fail"
        assert thin.id in [each.entry_id for each in boat.status().blockers]
        boat.add("measurement", value=11.25, **again)
        assert thin.id not in [each.entry_id for each in boat.status().blockers]


@pytest.mark.parametrize(
    ("item", "fields", "dropped", "added", "thin", "enough"),
    [
        ("bulkhead", S | {"head": 2.25}, {"plywood_strength": 37.5}, {}, 12, 18),  # 12 × 0.5 × 1.5 × √(150 / 37.5)
        ("beam", S | {"span": 1, "deck": "accommodation"}, {}, {"position": "superstructure"}, 14.6, 14.7),
    ],
)
def test_a_retest_gains_nothing_by_what_it_leaves_out_or_adds(tmp_path, item, fields, dropped, added, thin, enough):
    with new_boat(tmp_path / "a", **BOAT) as boat:
        first = boat.add("measurement", item=item, part="P", value=thin, **fields, **dropped)
        again = {"item": item, "part": "P", "retest_of": first.id, **fields, **added}
        verdicts = [verdict(boat, boat.add("measurement", value=e, **again), f"built.{item}") for e in (thin, enough)]
        assert verdicts == ["fail", "pass"]


def test_a_retest_may_give_what_the_first_lacked(tmp_path):
    with new_boat(tmp_path / "a", **BOAT) as boat:
        first = boat.add("measurement", item="side-shell", part="P", value=11.25)
        boat.add("measurement", item="side-shell", part="P", value=11.25, retest_of=first.id, **S)
        assert first.id not in [each.entry_id for each in boat.status().blockers]


@pytest.mark.parametrize(("ship_type", "expected"), [("bulk-carrier", "pass"), ("LNG carrier", "open"), (None, "open")])
def test_csr_b_passes_only_a_known_bulk_carrier(tmp_path, ship_type, expected):
    with new_bulker(tmp_path / "a", length=196, ship_type=ship_type) as ship:
        assert judged(ship, "end-side", 16, corrosion=3).verdict == expected


def test_a_formula_that_goes_below_zero_passes_nothing(tmp_path):
    with new_bulker(tmp_path / "a", length=20) as ship:  # 0.105 × (20 − 47) + 2.75
        assert judged(ship, "boss-shell", 0.1, spacing=0.25).verdict == "open"
