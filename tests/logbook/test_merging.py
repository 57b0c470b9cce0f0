"""Copies of one logbook that were written apart."""

import random
from contextlib import ExitStack, suppress
from datetime import UTC, datetime, timedelta
from itertools import count, permutations

import pytest

from fieldlog import InputError
from fieldlog.logbook import AppLogbook, app_logbook
from fieldlog.logbook.reading import status_cache
from fieldlog.logbook.writing import appending
from fieldlog.records import KINDS
from fieldlog.rules.judge import judge
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.status import judge_part, part_names
from yard import TANK, blocks, new_bulker, stricter_pack, verdict

SALT = {"space": TANK, "stage": "secondary"}


@pytest.fixture
def copy(tmp_path):
    numbers = count()
    with ExitStack() as stack:
        yield lambda book: stack.enter_context(
            AppLogbook.open(book.backup(tmp_path / f"{next(numbers)}.fieldlog"), by=book.by)
        )


def everything(book):
    ledger = Ledger(book.snapshot()[0])
    return {entry.id: (entry.fields, judge(ledger, entry)) for kind in KINDS.values() for entry in ledger.all(kind)}


def test_any_order_and_any_repeat_give_the_same_logbook(bulker, copy, photo):
    tablets = [copy(bulker) for _n in range(3)]
    for number, tablet in enumerate(tablets):
        tablet.add("salt", nacl=number, attachments=[photo], **SALT)
    results = set()
    for order in permutations(tablets):
        office = copy(bulker)
        assert [office.merge(each.path).received for each in (*order, *order)] == [1, 1, 1, 0, 0, 0]
        assert office.verify().intact
        results.add(office.fingerprint)
    assert len(results) == 1


def test_a_tablet_passes_on_what_it_had_from_a_third(bulker, copy):
    near, far = copy(bulker), copy(bulker)
    entry = far.add("salt", nacl=60, **SALT)
    near.merge(far.path)
    near.correct(entry.id, reason="typo", nacl=6)
    assert bulker.merge(near.path).kinds == {"salt": 2}


@pytest.mark.parametrize("rival", [{"nacl": 30}, None], ids=["corrected", "voided"])
def test_competing_amendments_block_until_a_person_chooses(bulker, copy, rival):
    entry = bulker.add("salt", nacl=10, **SALT)
    other = copy(bulker)
    mine = bulker.correct(entry.id, reason="typo", nacl=20)
    other.correct(entry.id, reason="typo", **rival) if rival else other.void(entry.id, reason="twice")
    bulker.merge(other.path)
    assert blocks(bulker, mine)
    chosen = bulker.resolve(mine.id, reason="I was there")
    other.merge(bulker.path)
    assert (other.entries("salt"), blocks(other, chosen), chosen.fields["nacl"]) == ([chosen], False, 20)


@pytest.mark.parametrize(("area", "conflict"), [(500, None), (600, "open")])
def test_one_space_defined_twice_is_a_conflict_only_if_the_two_differ(bulker, copy, area, conflict):
    other, space = copy(bulker), {"use": "ballast", "system": "Epoxy 320"}
    mine = bulker.add("space", name="FPT", area=500, **space)
    other.add("space", name="fpt", area=area, **space)
    thick = bulker.add("dft", space="FPT", readings=[330])
    other.add("dft", space="FPT", readings=[200])
    bulker.merge(other.path)
    assert verdict(bulker, mine, "entry.conflict") == conflict
    assert verdict(bulker, thick, "pspc.dft.90-10") == "fail"


def test_nonconformity_numbers_neither_clash_nor_change(bulker, copy):
    other = copy(bulker)
    numbers = {book.add("ncr", description="Runs").fields["number"] for book in (bulker, other)}
    bulker.merge(other.path)
    assert {each.fields["number"] for each in bulker.entries("ncr")} == numbers
    assert len(numbers) == 2


@pytest.mark.parametrize("days", [-1, 1])
def test_a_clock_that_is_a_day_off_decides_nothing(bulker, copy, monkeypatch, days):
    entry = bulker.add("salt", at="2025-03-03 09:00", nacl=60, **SALT)
    other = copy(bulker)
    with monkeypatch.context() as patch:
        patch.setattr(appending, "now", lambda: datetime.now(UTC) + timedelta(days=days))
        other.correct(entry.id, reason="typo", nacl=70)
    bulker.merge(other.path)
    last = bulker.correct(entry.id, reason="typo again", nacl=6)
    assert bulker.entries("salt") == [last]
    assert [each.fields["nacl"] for each in bulker.history(entry.id)] == [60, 70, 6]


def test_a_restored_backup_that_is_written_to_is_just_another_tablet(bulker, copy):
    restored = copy(bulker)
    lost, later = bulker.add("salt", nacl=1, **SALT), restored.add("salt", nacl=2, **SALT)
    restored.merge(bulker.path)
    assert restored.entries("salt") == [lost, later]


def test_another_ships_logbook_is_refused_and_neither_file_changes(bulker, copy, tmp_path):
    (good := copy(bulker)).add("salt", nacl=1, **SALT)
    with new_bulker(tmp_path / "sister.fieldlog") as sister:
        before = bulker.path.read_bytes(), sister.path.read_bytes()
        with pytest.raises(InputError, match="another ship"):
            bulker.merge(good.path, sister.path)
        assert (bulker.path.read_bytes(), sister.path.read_bytes()) == before


def some_change(book, chance):
    """One of every sort of change that could stale a cache, or set two tablets apart."""
    pick = chance.choice
    where = {"space": pick(book.entries("space") or [book.ship]).fields.get("name"), "block": pick(["B1", "B2", None])}
    where["at"] = f"2025-03-0{pick('345')} {pick(['08', '10', '12'])}:00"
    kinds = ("salt", "dft", "coat", "climate", "space", "system", "ncr", "surface", "inspection", "action")
    old = pick([each for kind in kinds for each in book.entries(kind)] or [book.ship])
    changes = {"salt": {"nacl": pick([5, 70])}, "dft": {"readings": [pick([250, 330])] * 2}, "coat": {"block": "B2"}}
    changes |= {
        "climate": {"rh": pick([50, 90])},
        "space": {"name": pick(["A", "B", TANK])},
        "system": {"ndft": pick([320, 340])},
    }
    bared = {"stage": pick(["secondary", "erection"]), "target": pick(["butt", "plate"]), "method": "blast"}
    steps = [
        lambda: book.add("climate", air_temp=20, steel_temp=20, **changes["climate"], **where),
        lambda: book.add("coat", type="full", number=pick([1, 2]), **where),
        lambda: book.add("salt", stage="secondary", **changes["salt"], **where),
        lambda: book.add("dft", **changes["dft"], **where),
        lambda: book.add("space", name=pick("AB"), use="ballast", system="Epoxy 320", area=pick([10, 20])),
        lambda: book.add(
            old.kind, **old.fields | changes.get(old.kind, {}) | {"at": "2025-03-06 09:00", "retest_of": old.id}
        ),
        lambda: book.add("ncr", description="x", entry=old.id),
        lambda: book.add("action", ncr=pick(book.entries("ncr") or [old]).id, description="x", closes=True),
        lambda: book.correct(old.id, reason="x", **changes.get(old.kind, {"note": "x"})),
        lambda: book.correct(book.ship.id, reason="x", gt=pick([400, 36000])),
        lambda: book.void(old.id, reason="x"),
        lambda: book.resolve(old.id, reason="x"),
        lambda: book.add("surface", area=pick([1, 1000]), also_spaces=pick(["A", None]), **bared, **where),
        lambda: book.add("surface", primer=pick(["Zinc 1", "Other"]), **bared | {"stage": "primary"}),
        lambda: book.add("climate", air_temp=20, steel_temp=20, rh=90, also_spaces=pick("AB"), **where),
        lambda: book.add("inspection", result=pick(["accepted", "rejected"]), **where),
        lambda: book.add("block", space=where["space"], block=pick(["B1", "B3"])),
        lambda: book.add("person", name=pick(["Inspector B", "Inspector C"]), qualification="assistant"),
        lambda: book.add("attendance", at=where["at"], point=pick(["monitoring", "report-check"]), result="accepted"),
        lambda: book.add("ncr", description="x", requirement=pick(["cure", "coats", "salt"]), **where),
        lambda: book.add("limit", rule="pspc.work.climate", name="cure_hours", value=1),
        book.upgrade_pack,
    ]
    with suppress(InputError):
        chance.choices(steps, [4, 4, 4, 4, 1, 3, 2, 2, 5, 0.5, 2, 3, 4, 1, 1, 2, 0.5, 0.5, 1, 1.5, 0.3, 0.3])[0]()


@pytest.mark.parametrize("seed", range(8))
def test_three_tablets_converge_and_their_cached_status_is_never_stale(bulker, copy, monkeypatch, seed):
    monkeypatch.setattr(status_cache, "WORTH_SAVING", 0)
    monkeypatch.setattr(app_logbook, "shipped_files", stricter_pack)
    chance, tablets = random.Random(seed), [bulker, copy(bulker), copy(bulker)]
    for _step in range(90):
        book, other = chance.sample(tablets, 2)
        if (roll := chance.random()) < 0.2:
            book.merge(other.path)
        elif roll < 0.25:  # copied, or merely opened again: either way its cache comes from the file
            tablets[tablets.index(book)] = book = copy(book)
        else:
            some_change(book, chance)
        fresh = Ledger(book.snapshot()[0])
        assert book.parts()[1:] == [judge_part(fresh, name) for name in part_names(fresh)]
    for book in tablets:
        book.merge(*(each.path for each in chance.sample(tablets, 3)))
    first, *others = ((book.fingerprint, everything(book), book.status()) for book in tablets)
    assert others == [first, first]
    assert not any("broke down" in finding.message for _f, found in first[1].values() for finding in found)
