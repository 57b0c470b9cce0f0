"""A ship from empty to ready. Each entry on the way is needed: without any one of them it is blocked again."""

import pytest

from fieldlog.logbook import Desk

PAPER = ("paper.txt", b"An invented document.")


def coat_a_tank(book):
    def add(kind, at, **fields):
        return book.add(kind, at=f"2025-03-{at}", space="FPT", **fields)

    book.add("person", name="A", qualification="frosio-3", years=5, expires="2099-12-31")
    limits = {"max_dft": 1800, "recoat_min_h": 10, "recoat_max_h": 168, "primer_dft_min": 10, "primer_dft_max": 25}
    book.add("system", name="E", epoxy=True, ndft=320, light_top_coat=True, **limits)
    book.add("space", name="FPT", use="ballast", system="E", area=200)
    for category in (
        "inspection-agreement",
        "coating-specification",
        "inspection-repair-procedure",
        "maintenance-procedure",
    ):
        book.add("document", category=category, title=category, file=PAPER)
    for category in ("type-approval", "technical-data-sheet"):
        book.add("document", category=category, title=category, system="E", file=PAPER)
    book.add("document", category="inspector-certificate", title="FROSIO", person="A", file=PAPER)
    for day in ("01", "02", "03", "04"):
        add("climate", f"{day} 08:00", air_temp=20, rh=50, steel_temp=20)
    blast = {"method": "blast", "grade": "Sa 2.5", "profile": [50]}
    add(
        "surface",
        "01 09:00",
        stage="primary",
        target="plate",
        primer_line="automatic",
        primer_dft=[15],
        primer_cured=True,
        **blast,
    )
    add("salt", "01 09:30", stage="primary", nacl=10)
    checks = {
        "edge_radius": 2,
        "weld_grade": "P2",
        "dust_size": 3,
        "dust_quantity": 1,
        "dust_visible": False,
        "oil": False,
    }
    add("surface", "02 09:00", stage="secondary", target="weld", **blast, **checks)
    add("salt", "02 10:00", stage="secondary", nacl=10)
    for number, day in ((1, "03"), (2, "04")):
        add("coat", f"{day} 09:00", type="stripe", number=number, tool="brush", area=20, ventilation=True)
        add(
            "coat", f"{day} 10:00", type="full", number=number, tool="spray", area=200, ventilation=True, wet_film=[220]
        )
    add("dft", "04 07:00", coat=1, readings=[170])
    for member in ("flat", "boundary", "stiffener", "primary", "opening", "complex"):
        add("dft", "05 09:00", member=member, extent=1, readings=[340] * 9)
    add("inspection", "06 09:00", stage="final", result="accepted", verified_by="Yard", attachments=[PAPER])
    for point in ("data-sheet-check", "container-check", "inspector-check", "report-check", "monitoring"):
        book.add("attendance", point=point, result="accepted", surveyor="S")


def mould_a_boat(book):
    documents = (
        "material-list general-arrangement midship-section end-construction stern-frame-rudder construction-profile "
        "deck-plans bottom-construction bulkhead-plans end-bulkheads machinery-seatings steering-gear "
        "laminating-procedure machinery-plans specification material-test-report moulding-procedure "
        "strength-calculation asbestos-free shop-approval"
    )
    for category in documents.split():
        book.add("document", category=category, title=category, file=PAPER)
    for item in ("enclosed", "ventilation", "temperature", "humidity", "shading", "dust"):
        book.add("confirmation", item=f"shop-{item}", result="met")
    for item in ("arrangement", "resin", "glass"):
        book.add("confirmation", item=f"store-{item}", result="met")
    book.add("lot", code="R", material="resin", certificate="TA", hardener_min=1, hardener_max=2)
    book.add("lot", code="G", material="mat", certificate="TA")
    book.add("shop", at="2025-03-03 08:00", place="Bay", air_temp=20, rh=70)
    book.add("mix", at="2025-03-03 09:00", code="M", resin="R", resin_kg=10, hardener_g=150)
    weights = {"mat_kg": 3, "roving_kg": 3, "resin_kg": 10}
    book.add("layup", at="2025-03-03 09:05", part="Hull", place="Bay", mixes="M", lots="G", complete=True, **weights)
    results = {"tensile": 120, "tensile_modulus": 8000, "flexural": 180, "flexural_modulus": 8000, "glass_content": 35}
    report = dict.fromkeys(("witness", "room", "machine", "moulding", "sampling", "specimens", "taken_from"), "stated")
    report |= {name: [value] * 5 for name, value in results.items()} | {"thickness": [6] * 5, "barcol": [45] * 10}
    report |= {"room_temp": 20, "room_rh": 65, "moulded_on": "2025-03-03", "lots": "R, G"}
    for stage in ("material", "strength"):
        book.add("laminate-test", stage=stage, part="Hull", stands_for="bottom shell, side shell, upper deck", **report)
    for point in (
        "material-test",
        "moulding",
        "strength-test",
        "joining",
        "outside-parts",
        "tightness-test",
        "sea-trial",
    ):
        book.add("attendance", point=point, result="accepted", surveyor="S")


STEEL = {"material": "steel", "gt": 36000, "international": True, "contract_date": "2025-01-15"}
FRP = {"material": "frp", "length": 18, "sandwich_bulkheads": False, "frp_fuel_tanks": False}


class UndoneError(Exception):
    pass


@pytest.mark.parametrize(("particulars", "build"), [(STEEL, coat_a_tank), (FRP, mould_a_boat)], ids=["steel", "frp"])
def test_a_ship_is_ready_with_every_item_and_blocked_without_any_one(tmp_path, particulars, build):
    with Desk.create(tmp_path / "a.fieldlog", by="A", hull="1", timezone="Asia/Tokyo", **particulars) as book:
        assert not book.status().ready
        added, add = [], book.add
        book.add = lambda kind, **fields: added.append(add(kind, **fields))
        build(book)
        assert [each.message for each in book.status().blockers] == []
        for entry in added:
            with pytest.raises(UndoneError), book.together():
                book.void(entry.id, reason="to see")
                assert not book.status().ready, entry.fields
                raise UndoneError
        assert book.status().ready


def first(book, kind, **fields):
    return next(each.id for each in book.entries(kind) if fields.items() <= each.fields.items())


def change(kind, where, **fields):
    return lambda book: book.correct(first(book, kind, **where), reason="to see", **fields)


def dilute(book):
    book.add("dft", at="2025-03-05 10:00", space="FPT", readings=[295] * 20)
    book.add("dft", at="2025-03-03 12:00", space="FPT", readings=[400] * 200)


def grind_after_painting(book):
    book.add(
        "surface",
        at="2025-03-07 09:00",
        space="FPT",
        stage="erection",
        target="butt",
        method="power-tool",
        grade="St 3",
    )


def retest_unwitnessed(book):
    book.add(
        "laminate-test",
        stage="material",
        part="Hull",
        stands_for="side shell",
        tensile=[120] * 5,
        retest_of=first(book, "laminate-test"),
    )


def lay_a_core(book):
    book.add("lot", code="K", material="core", certificate="TA")
    book.correct(first(book, "layup"), reason="to see", lots="G, K")


@pytest.mark.parametrize(
    ("particulars", "spoil", "said"),
    [
        (STEEL, dilute, "from before the last coat"),
        (STEEL, grind_after_painting, "covers the preparation"),
        (STEEL, change("surface", {"stage": "secondary"}, at="2025-03-03 11:00"), "dated after the first coat"),
        (STEEL, change("surface", {"stage": "primary"}, primer="Other"), "removal of shop primer"),
        (STEEL, change("dft", {"coat": "1"}, at="2025-03-02 11:00"), "after coat 1"),
        (STEEL, change("coat", {"type": "stripe", "number": 2}, at="2025-03-07 09:00"), "final inspection"),
        (STEEL, change("coat", {"type": "stripe"}, target="scallops"), "edges and welds"),
        (STEEL, change("coat", {"type": "full"}, tool="roller"), "must be sprayed"),
        (STEEL, change("coat", {"type": "full"}, area=189), "189 of 200"),
        (STEEL, change("system", {}, approval_expires="2025-03-03"), "had lapsed"),
        (STEEL, change("space", {}, area=271), "54 of 55"),
        (STEEL, change("inspection", {}, verified_by=None), "who verified"),
        (STEEL, change("attendance", {}, result="waived"), "cannot be waived"),
        (FRP, retest_unwitnessed, "lacks Witness"),
        (FRP, lay_a_core, "lacks Panel"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_work_that_is_out_of_order_or_incomplete_is_named(tmp_path, particulars, spoil, said):
    with Desk.create(tmp_path / "a.fieldlog", by="A", hull="1", timezone="Asia/Tokyo", **particulars) as book:
        (coat_a_tank if particulars is STEEL else mould_a_boat)(book)
        spoil(book)
        assert said in "\n".join(each.message for each in book.status().blockers)
