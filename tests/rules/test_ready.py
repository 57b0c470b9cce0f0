"""A ship from empty to ready. Each entry on the way is needed: without any one of them it is blocked again."""

import pytest

from ships import PAPER, STEEL, Zone, coat_a_tank, first, on, owed, start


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


FRP = {"material": "frp", "length": 18, "sandwich_bulkheads": False, "frp_fuel_tanks": False}


class UndoneError(Exception):
    pass


@pytest.mark.parametrize(("particulars", "build"), [(STEEL, coat_a_tank), (FRP, mould_a_boat)], ids=["steel", "frp"])
def test_a_ship_is_ready_with_every_item_and_blocked_without_any_one(tmp_path, particulars, build):
    with start(tmp_path / "a.fieldlog", particulars) as book:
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


def change(kind, where, **fields):
    return lambda book: book.correct(first(book, kind, **where).id, reason="to see", **fields)


def dilute(book):
    Zone(book).gauge(5, [295] * 20)
    Zone(book).gauge(3, [400] * 200)


def retest_unwitnessed(book):
    book.add(
        "laminate-test",
        stage="material",
        part="Hull",
        stands_for="side shell",
        tensile=[120] * 5,
        retest_of=first(book, "laminate-test").id,
    )


def lay_a_core(book):
    book.add("lot", code="K", material="core", certificate="TA")
    book.correct(first(book, "layup").id, reason="to see", lots="G, K")


@pytest.mark.parametrize(
    ("particulars", "spoil", "said"),
    [
        (STEEL, dilute, "At or above 320 µm: 73"),
        (STEEL, change("surface", {"stage": "secondary"}, at=on(3, "11:00")), "before the first coat"),
        (STEEL, change("surface", {"stage": "primary"}, primer="Other"), "removal of shop primer"),
        (STEEL, change("dft", {"coat": "1"}, at="2025-03-02 11:00"), "after coat 1"),
        (STEEL, change("coat", {"type": "stripe", "number": 2}, at=on(7), until=on(7)), "final inspection"),
        (STEEL, change("coat", {"type": "stripe"}, target="scallops"), "edges and welds"),
        (STEEL, change("coat", {"type": "full"}, tool="roller"), "must be sprayed"),
        (STEEL, change("coat", {"type": "full"}, area=189), "189 of 200"),
        (STEEL, change("system", {}, approval_expires="2025-03-03"), "had lapsed"),
        (STEEL, change("space", {}, area=271), "54 of 55"),
        (STEEL, change("inspection", {}, verified_by=None), "who verified"),
        (STEEL, change("attendance", {}, result="waived"), "cannot be waived"),
        (STEEL, change("surface", {"stage": "secondary"}, method="sweep"), "sweeping is not enough"),
        (STEEL, change("surface", {"stage": "secondary"}, method="power-tool"), "Sa grades come only"),
        (STEEL, change("surface", {"stage": "primary"}, primer=None), "Shop primer"),
        (STEEL, change("salt", {"stage": "secondary"}, by="Painter"), "Painter was not a registered"),
        (STEEL, change("coat", {"type": "full"}, until=None), "the time that it ended"),
        (STEEL, change("coat", {"type": "stripe"}, batch=None), "with: Batch"),
        (STEEL, change("coat", {"type": "stripe"}, area=0), "with: Area"),
        (STEEL, change("coat", {"type": "full"}, phase="repair"), "had not been delivered"),
        (STEEL, change("dft", {"member": "flat"}, instrument=None), "with: Instrument"),
        (STEEL, change("dft", {"member": "flat"}, at=on(4, "10:30")), "readings on: flat"),
        (STEEL, change("inspection", {}, signed_sheet=None), "attach the signed sheet"),
        (STEEL, change("attendance", {"point": "report-check"}, at=on(5, "14:59")), "follow the last inspection"),
        (STEEL, change("attendance", {"point": "monitoring"}, at=on(5, "15:01")), "precede the last inspection"),
        (STEEL, change("attendance", {"point": "monitoring"}, at=on(1, "08:59")), "follow the first preparation"),
        (FRP, retest_unwitnessed, "lacks Witness"),
        (FRP, lay_a_core, "lacks Panel"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_work_that_is_out_of_order_or_incomplete_is_named(tmp_path, particulars, spoil, said):
    with start(tmp_path / "a.fieldlog", particulars) as book:
        (coat_a_tank if particulars is STEEL else mould_a_boat)(book)
        spoil(book)
        assert said in owed(book)
