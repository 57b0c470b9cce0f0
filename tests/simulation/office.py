"""The yard's notes, and the people who type them in: out of order, on several tablets, twice, wrongly or not at all."""

import shutil
from dataclasses import dataclass, field
from itertools import count

from fieldlog import Logbook

PAPER = ("paper.txt", b"An invented document.")


@dataclass(eq=False)
class Note:
    """What someone wrote down. A field whose value is another note names that note's entry."""

    kind: str
    fields: dict
    needed: bool = False  # nothing else proves what it does
    typos: list = field(default_factory=list)  # each would put a fault on record, or take its proof away
    needs: list = field(default_factory=list)  # the notes that it names by a code

    @property
    def cited(self):
        return [*self.needs, *(each for each in self.fields.values() if isinstance(each, Note))]


@dataclass
class Ship:
    particulars: dict
    set_up: list = field(default_factory=list)
    notes: list = field(default_factory=list)
    decisions: list = field(default_factory=list)  # made in the office, with every tablet's entries at hand
    faults: list = field(default_factory=list)  # what is truly wrong with it
    arguable: bool = False  # the rules, as written, leave it open
    risked: str = ""
    slips: list = field(default_factory=list)


class Office:
    _files = count()

    def __init__(self, ship, folder):
        self.ship, self.folder, self.entries = ship, folder, {}
        self.book = Logbook.create(self._path(), by="Inspector A", hull="S-1", timezone="UTC", **ship.particulars)
        for note in ship.set_up:
            self.type(note)

    def _path(self):
        return self.folder / f"{next(self._files)}.fieldlog"

    def type(self, note, book=None, held=None, **typo):
        """`held` has the entries of the notes that `book` holds."""
        held = self.entries if held is None else held
        fields = {name: held[each].id if isinstance(each, Note) else each for name, each in note.fields.items()}
        held[note] = (book or self.book).add(note.kind, **fields | typo)
        self.entries.setdefault(note, held[note])

    def in_order(self):
        for note in (*self.ship.notes, *self.ship.decisions):
            self.type(note)

    def in_a_muddle(self, chance, forgotten=None, mistyped=None, typo=None):
        """A note that cites another follows it, on a tablet that has it."""
        tablets = [
            Logbook.open(shutil.copy(self.book.path, self._path()), by=name) for name in ("Assistant B", "Inspector A")
        ]
        held = [dict(self.entries) for _each in tablets]

        def put(note):
            if note in self.entries or note is forgotten:
                return
            for each in note.cited:
                put(each)
            n = chance.randrange(2)
            for turn in (n, 1 - n)[: 1 + (note is not mistyped and chance.random() < 0.06)]:
                if not all(each in held[turn] for each in note.cited):
                    if turn != n:
                        return
                    tablets[turn].merge(tablets[1 - turn].path)
                    held[turn] = held[1 - turn] | held[turn]
                self.type(note, tablets[turn], held[turn], **typo if note is mistyped else {})

        for note in chance.sample(self.ship.notes, len(self.ship.notes)):
            put(note)
        self.book.merge(*(each.path for each in tablets))
        for each in tablets:
            each.close()
        for note in self.ship.decisions:
            self.type(note)

    def blockers(self):
        return [each.message for each in self.book.status().blockers]


def outline(book):
    """What must be the same however it was typed."""
    status = book.status()
    return sorted((each.subject, each.id, each.state) for each in status.requirements), len(status.blockers)


def try_ship(ship, chance, folder, *, twice=True):
    """Fails if fieldlog is wrong about it."""
    office, sound = Office(ship, folder), not ship.faults and not ship.arguable
    cited = {each for note in (*ship.notes, *ship.decisions) for each in note.cited}
    conceded = {each for note in ship.decisions for each in note.cited}  # with whatever else was wrong with them
    plain = [each for each in ship.notes if each not in cited and conceded.isdisjoint(each.cited)] if sound else []
    forgotten = chance.choice([each for each in plain if each.needed] + [None]) if chance.random() < 0.4 else None
    mistyped = (
        chance.choice([e for e in plain if e.typos] + [None]) if not forgotten and chance.random() < 0.6 else None
    )
    typo = chance.choice(mistyped.typos) if mistyped else {}
    with office.book as book:
        office.in_a_muddle(chance, forgotten, mistyped, typo)
        if slip := forgotten or mistyped:
            assert office.blockers(), f"ready, with {typo or 'no entry'} for {slip.kind} {slip.fields}; {ship.slips}"
        if forgotten:
            office.type(forgotten)
        if mistyped:
            book.correct(office.entries[mistyped].id, reason="typo", **{n: mistyped.fields.get(n) for n in typo})
        blockers = office.blockers()
        with Logbook.open(book.path) as fresh:
            assert fresh.status() == book.status(), f"the cached status is stale; {ship.slips}"
        assert not any("broke down" in each for each in blockers), blockers
        assert blockers or not ship.faults, f"ready, in spite of {ship.faults}; {ship.slips}"
        assert not blockers or not sound, f"sound after {ship.slips}, yet {blockers}"
        if twice:
            with (tidy := Office(ship, folder)).book:
                tidy.in_order()
                assert outline(tidy.book) == outline(book), f"the order of typing matters; {ship.slips}"
