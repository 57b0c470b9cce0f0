"""A ship from empty to ready. Each entry on the way is needed: without any one of them it is blocked again."""

import pytest

from boats import FRP, PLIES, lay, mould_a_boat
from ships import BLAST, STEEL, Zone, coat_a_tank, first, on, owed, start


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
        at=on(2, "12:00"),
        tensile=[120] * 5,
        retest_of=first(book, "laminate-test").id,
    )


def retest_with_another_resin(book):
    book.add("lot", code="R2", material="resin", product="Other", certificate="TA")
    failed = change("laminate-test", {"stage": "material"}, lots="R2, M, W", flexural=[120] * 5)(book)
    again = {"part": "Hull", "lots": "R, M, W", "witness": "S", "flexural": [180] * 5}
    book.add("laminate-test", at=on(2, "15:00"), stage="material", retest_of=failed.id, **again)


def retest_only_the_hardness_in_time(book):
    early = change("laminate-test", {"stage": "strength"}, at=on(3, "09:30"))(book)
    book.add(
        "laminate-test", at=on(5), stage="strength", part="Hull", retest_of=early.id, witness="S", barcol=[45] * 10
    )


def mould_the_deck_after_its_joint(book):
    change("schedule", {}, members="bottom-shell, side-shell")(book)
    book.add("schedule", part="Deck", members="upper-deck", plies=PLIES, area=10, drawing="L-2")
    lay(book, 7, "B2", part="Deck")


def grind_wide_damage_as_a_weld(book):
    Zone(book).repair(10, area=30, readings=[340] * 6, target="weld", damage_area=30, largest_damage=30)


def blast_damage_of_no_stated_size(book):
    Zone(book).repair(10, area=30, readings=[340] * 6, damage_area=None, **BLAST)
    Zone(book).repair(14)


def lay_a_core(book):
    book.add("lot", code="K", material="core", certificate="TA")
    book.correct(first(book, "layup").id, reason="to see", lots="M, W, K")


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
        (FRP, retest_unwitnessed, "names no witness"),
        (STEEL, grind_wide_damage_as_a_weld, "for damage under 25"),
        (STEEL, blast_damage_of_no_stated_size, "Damage so far: 16 m²"),  # half of 30, and 1
        (FRP, retest_with_another_resin, "its report lacks Thickness"),
        (FRP, retest_only_the_hardness_in_time, "follow the last lay-up"),
        (FRP, mould_the_deck_after_its_joint, "bond of the moulded deck"),
        (FRP, change("lot", {"code": "R"}, accelerator_min=0.3), "give the accelerator in J1"),
        (FRP, lay_a_core, "do not include K"),
        (FRP, change("layup", {}, area=9.49), "0 of its 3 plies"),
        (FRP, change("layup", {}, plies="M450 M450 R580"), "2 of its 3 plies"),
        (FRP, change("layup", {}, part="Battery box"), "Add its laminate schedule"),
        (FRP, change("layup", {}, until=None), "the time that it ended"),
        (FRP, change("layup", {}, lots="M"), "the lot of its R580"),
        (FRP, change("schedule", {}, members="bottom-shell, side-shell"), "schedule of the upper deck"),
        (FRP, change("schedule", {}, drawing=None), "Approved drawing"),
        (FRP, change("bond", {}, member="primary"), "bond of the moulded deck"),
        (FRP, change("bond", {}, overlap_mm=None), "Overlap length"),
        (FRP, change("laminate-test", {"stage": "material"}, at=on(3, "09:01")), "precede the first lay-up"),
        (FRP, change("laminate-test", {"stage": "strength"}, at=on(3, "09:59")), "follow the last lay-up"),
        (FRP, change("laminate-test", {"stage": "strength"}, plies="M450 M450"), "not the schedule's"),
        (FRP, change("attendance", {"point": "moulding"}, at=on(3, "08:59")), "follow the first lay-up"),
        (FRP, change("attendance", {"point": "moulding"}, at=on(3, "10:01")), "precede the last lay-up"),
        (FRP, change("attendance", {"point": "sea-trial"}, at=on(6, "09:10")), "follow the last lay-up or bond"),
        (FRP, change("layup", {}, method="infusion"), "infusion"),
        (FRP, change("layup", {}, method="spray", primary=False), "moulded by the method"),
        (FRP, change("bond", {}, at=on(3, "08:59")), "bond of the moulded deck"),
        (FRP, change("lot", {"code": "R"}, accelerator_min=0.3), "give the accelerator in B1"),
        (FRP, change("mix", {"code": "B1"}, at=on(2, "20:59")), "is in none of its mixes"),
        (FRP, change("laminate-test", {}, moulded_on="2025-03-03"), "before its panel was moulded"),
        (FRP, change("attendance", {"point": "joining"}, at=on(2)), "follow the moulding of the parts"),
    ],
    ids=lambda each: each if isinstance(each, str) else "",
)
def test_work_that_is_out_of_order_or_incomplete_is_named(tmp_path, particulars, spoil, said):
    with start(tmp_path / "a.fieldlog", particulars) as book:
        (coat_a_tank if particulars is STEEL else mould_a_boat)(book)
        spoil(book)
        assert said in owed(book)
