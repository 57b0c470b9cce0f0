"""Ready is proved, never assumed: each requirement of the pack is held against the entries that prove it.

A trade's function gathers a `Proof`: the evidence, and the gaps in it. `requirement_of` gives that its state.
"""

from collections.abc import Callable, Iterable, Iterator, Mapping, Sequence
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.records import AnyEntry
from fieldlog.rules.delivery import standing
from fieldlog.rules.findings import Blocker, Requirement, State, Verdict, verdict_of
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.nonconformity import accepted_reasons
from fieldlog.rules.pack import Item, requirement_id
from fieldlog.rules.registry import Registry

condition: Registry[Callable[[Ledger], bool]] = Registry()


class Subject(NamedTuple):
    level: str  # ship, space, zone, patch or part
    name: str
    group: str = ""  # of its blockers; the ship's go under each requirement's title
    place: Mapping[str, str] = {}  # the fields with which an entry names it


class Gap(NamedTuple):
    """Something that is owed. `kind` and `fields` start the entry that supplies it.

    `about` is one to correct instead: the empty ones of `fields` are then what it lacks.
    """

    text: str
    kind: str = ""
    fields: Mapping[str, str] = {}
    about: AnyEntry | None = None
    lost: str = ""  # where it can no longer be had: a reason from `lost_with`, which a nonconformity may cover
    listed: bool = True  # False where a finding of `about` already blocks for it


class Proof(NamedTuple):
    evidence: Sequence[AnyEntry]
    gaps: Sequence[Gap]
    stage: str = ""  # its column on the board
    detail: str = ""  # which one, where a subject owes several
    subject: Subject | None = None  # where that is not the one asked about


class Asked(NamedTuple):
    """A line of the pack, a subject, and the proof."""

    table: str
    item: Item
    subject: Subject
    proof: Proof

    @property
    def id(self) -> str:
        return requirement_id(self.table, self.item)


def lost_with(entry: AnyEntry, *what: str) -> str:
    """Names a fact that can no longer be had, by the entry that it belongs to or that covered it."""
    return ":".join([*what, entry.origin[:16]])


def to_correct(entry: AnyEntry, what: str, fields: Iterable[str]) -> Iterator[Gap]:
    """The gap, if there is one, of an entry that lacks any of these `fields`. A zero is as good as none."""
    values = vars(entry.record)
    if absent := [name for name in fields if values[name] is None or (name == "area" and not values[name])]:
        text = _("Complete {entry} with: {what}.", entry=what, what=", ".join(map(entry.record.label, absent)))
        text = _("Finish {entry}: give the time that it ended.", entry=what) if absent == ["until"] else text
        yield Gap(text, fields=dict.fromkeys(absent, ""), about=entry, lost=lost_with(entry, *absent))


def applies(ledger: Ledger, item: Item) -> bool:
    if item.traits.get("material", ledger.ship.material) != ledger.ship.material:
        return False
    return all(condition[name](ledger) for name in item.words("when"))


def ask(table: str, item: Item, subject: Subject, proofs: Callable[[], Iterable[Proof]]) -> list[Asked]:
    try:
        found = list(proofs())
    except InputError:
        raise  # the logbook could not be read, which is no verdict
    except Exception as error:
        found = [Proof((), [Gap(_("This check broke down ({error}). Please report it.", error=repr(error)))])]
    return [Asked(table, item, each.subject or subject, each) for each in found]


def unaccepted(ledger: Ledger, gaps: Iterable[Gap]) -> list[Gap]:
    return [gap for gap in gaps if not (gap.lost and gap.lost in accepted_reasons(ledger))]


def requirement_of(ledger: Ledger, asked: Asked) -> Requirement:
    _table, item, subject, proof = asked
    gaps, standings = unaccepted(ledger, proof.gaps), [standing(ledger, each) for each in proof.evidence]
    ncrs = [ncr for each in standings for ncr in each.nonconformities]
    ncrs += (accepted_reasons(ledger)[gap.lost] for gap in proof.gaps if gap not in gaps)
    verdict = verdict_of(finding for each in standings for finding in each.unsettled)
    if verdict == Verdict.FAIL:
        state = State.FAILED
    else:
        state = State.MISSING if gaps or verdict else State.ACCEPTED if ncrs else State.MET
    evidence = tuple(dict.fromkeys(each.id for each in (*proof.evidence, *ncrs)))
    owed = tuple(blocker_of(asked, gap) for gap in gaps)
    title = " – ".join(filter(None, (item.title, proof.detail)))
    return Requirement(asked.id, title, item.clause, subject.name, subject.level, state, evidence, owed, proof.stage)


def blocker_of(asked: Asked, gap: Gap) -> Blocker:
    subject, item = asked.subject, asked.item
    return Blocker(
        None,
        gap.text if subject.level == "ship" else f"{subject.name}: {gap.text}",
        subject.group or item.title,
        item.clause,
        kind=gap.kind,
        fields={**subject.place, **gap.fields},
        about=gap.about.id if gap.about else None,
        requirement=asked.id if gap.lost else None,
    )
