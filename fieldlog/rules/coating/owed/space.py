"""What a space owes as a whole: blocks that make up its area, and the joints between them."""

from collections.abc import Iterator, Sequence
from decimal import Decimal

from fieldlog.i18n import _
from fieldlog.records.coating import Surface
from fieldlog.records.numbers import figure
from fieldlog.records.spaces import PlannedBlock, Space
from fieldlog.rules.coating.scope import is_held
from fieldlog.rules.coating.stack import Sort, Stack
from fieldlog.rules.coating.stages import SURFACE
from fieldlog.rules.coating.zones import limits_of, zones_of
from fieldlog.rules.ledger import Ledger
from fieldlog.rules.requirements import Asked, Gap, Proof, Subject, ask


def _plan(ledger: Ledger, space: Space) -> Iterator[Proof]:
    planned, gaps = sum((each.area or Decimal(0) for each in zones_of(ledger, space)), Decimal(0)), []
    if space.area and not limits_of(ledger).covers(planned, space.area):
        text = _("Its blocks cover {done} of {area} m². Plan the rest.", done=figure(planned), area=space.area)
        gaps.append(Gap(text, PlannedBlock.kind))
    yield Proof([*ledger.all_named(Space, space.name), *ledger.in_space(PlannedBlock, space.name)], gaps)


def _joints(ledger: Ledger, space: Space, stacks: Sequence[Stack]) -> Iterator[Proof]:
    if len(zones_of(ledger, space)) < 2:
        return
    if space.erection_joints is False:
        yield Proof(ledger.all_named(Space, space.name), [], detail=_("it has none"))
        return
    # One that was blasted off lies under the new coat that is owed in its place.
    joints = (each for stack in stacks for each in (*stack.patches, *stack.removed) if each.sort == Sort.JOINT)
    butts = [
        e for each in joints for e in each.preparations if (e.record.stage, e.record.target) == ("erection", "butt")
    ]
    text = _("Prepare and coat the erection joints between its blocks, or correct the space to say that it has none.")
    gap = Gap(text, Surface.kind, {"block": "", "stage": "erection", "target": "butt"})
    yield Proof(butts, [] if butts else [gap], "" if butts else SURFACE)


def asked_of_space(ledger: Ledger, space: Space, stacks: Sequence[Stack]) -> Iterator[Asked]:
    if not is_held(ledger, space.name):
        return
    items, subject = ledger.pack.tables["checklist"], Subject("space", space.name, space.name, {"space": space.name})
    yield from ask("checklist", items["spaces"], subject, lambda: _plan(ledger, space))
    if "joints" in items:
        yield from ask("checklist", items["joints"], subject, lambda: _joints(ledger, space, stacks))
