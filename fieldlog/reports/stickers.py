"""What can be labelled, and which labels a request asks for."""

import re
from collections.abc import Iterator
from typing import NamedTuple

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.writing.intake import named_in
from fieldlog.records import shown
from fieldlog.records.labels import LABELLED, Label
from fieldlog.records.laminating import Lot, Mix
from fieldlog.records.names import key, suggest
from fieldlog.records.spaces import Space, zone_name
from fieldlog.reports import Request
from fieldlog.rules.coating.zones import zones_of
from fieldlog.rules.laminating.parts import laminates
from fieldlog.rules.ledger import Ledger


class Sticker(NamedTuple):
    label: Label
    heading: str
    lines: list[str]

    @property
    def name(self) -> str:
        return zone_name(self.label.name, self.label.block)


def stickers_of(ledger: Ledger) -> Iterator[Sticker]:
    for lot in (each.record for each in ledger.all(Lot)):
        expires = lot.expires and f"{lot.label('expires')} {lot.expires}"
        lines = (shown(lot, "material", ledger.zone), lot.product, expires)
        yield Sticker(Label("lot", lot.code), _("Lot"), [str(each) for each in lines if each])
    for mix in (each.record for each in ledger.all(Mix)):
        yield Sticker(Label("mix", mix.code), _(mix.heading), [f"{mix.resin}, {mix.resin_kg} kg", ledger.time(mix.at)])
    for part in (each.part for each in laminates(ledger)):
        yield Sticker(Label("part", part), _("Part"), [])
    for space in {key(each.record.name): each.record for each in ledger.all(Space)}.values():
        for zone in zones_of(ledger, space):
            yield Sticker(Label("zone", space.name, zone.block), _("Zone"), [space.system or ""])


def _meant(ledger: Ledger, typed: str, known: list[str]) -> list[str]:
    """A name; or several, with commas between or as a range."""
    if key(typed) in map(key, known):
        return [typed]
    try:
        names = [each.strip() for each in re.split("[,、]", typed)]
        names = [one for name in names for mix in named_in(ledger, Mix, name) for one in named_in(ledger, Lot, mix)]
    except ValueError as error:
        raise InputError(str(error)) from None
    for name in (each for each in names if key(each) not in map(key, known)):
        raise InputError(_("There is no label for “{name}”.", name=name) + " " + suggest(name, known))
    return names


def chosen(ledger: Ledger, wanted: Request) -> list[Sticker]:
    stickers = list(stickers_of(ledger))
    known = [*LABELLED, *(name for each in stickers for name in (each.label.name, each.name))]
    only = {key(name) for typed in wanted.only for name in _meant(ledger, typed, known)}
    if wanted.space:
        stickers = [
            each for each in stickers if each.label.kind == "zone" and key(each.label.name) == key(wanted.space)
        ]
    if wanted.block:
        stickers = [each for each in stickers if key(each.label.block) == key(wanted.block)]
    return [each for each in stickers if not only or only & {each.label.kind, key(each.label.name), key(each.name)}]


def stickers_in(logbook: AppLogbook) -> list[Sticker]:
    return list(stickers_of(logbook.ledger()))
