"""What is on the steel of one zone, as plain data. `replay.replay` builds it, and everything else reads it."""

import math
from collections.abc import Iterator, Mapping, Sequence
from dataclasses import dataclass, field
from datetime import datetime
from decimal import Decimal
from enum import StrEnum
from functools import cached_property
from typing import NamedTuple

from fieldlog.records import Entry, Record
from fieldlog.records.coating import Coat, Dft, Inspection, Salt, Surface, Work
from fieldlog.records.spaces import Space, System, zone_name

USUAL_COATS = 2  # of each type, where no system says


@dataclass(frozen=True, eq=False)
class Zone:
    space: Space
    block: str | None
    system: System | None  # the space's, for as long as no coat says otherwise
    area: Decimal | None = None
    lacks: tuple[str, ...] = ()
    owes_coat: bool = True  # False where the steel is other zones': for the whole of a space that has blocks, say

    @property
    def name(self) -> str:
        return zone_name(self.space.name, self.block)


class Limits(NamedTuple):
    covered: Decimal  # the share of an area, from 0 to 1, that counts as all of it
    patch_times: Decimal  # a coat of over so many times a patch's area is not the patch's alone
    patch_readings: Decimal
    m2_per_reading: Decimal

    def covers(self, part: Decimal | None, whole: Decimal | None) -> bool:
        return bool(part and whole and part >= whole * self.covered)

    def spot(self, whole: Decimal | None) -> Decimal:
        """The most m² that may be left of an area that counts as covered."""
        return (whole or 0) * (1 - self.covered)

    def readings_for(self, area: Decimal) -> int:
        return math.ceil(area / self.m2_per_reading)

    def readings_for_patch(self, area: Decimal | None) -> int:
        return max(math.ceil(self.patch_readings), self.readings_for(area or Decimal(0)))


class Part(NamedTuple):
    """One entry's share of a layer. With no area, it is all of it."""

    coat: Entry[Coat]
    area: Decimal | None


@dataclass(eq=False)
class Layer:
    """One full coat over a zone or patch, which may have gone on in parts."""

    number: int
    under: "Layer | None" = None
    parts: list[Part] = field(default_factory=list)
    completed_by: Entry[Coat] | None = None
    is_film: bool = False  # whether it supersedes the final readings before it

    @property
    def coats(self) -> list[Entry[Coat]]:
        return [each.coat for each in self.parts]

    @property
    def area(self) -> Decimal:
        return sum((each.area or Decimal(0) for each in self.parts), Decimal(0))

    @property
    def end(self) -> datetime:
        return max(each.record.finished for each in self.coats)

    def spans(self) -> Iterator[tuple[Entry[Coat], Decimal, Decimal]]:
        """Each part, with the m² at which it starts and ends if the parts are laid side by side."""
        start = Decimal(0)
        for coat, area in self.parts:
            yield (coat, Decimal(0), Decimal("Infinity")) if area is None else (coat, start, start + area)
            start += area or 0

    def reaching(self, area: Decimal, limits: Limits) -> Entry[Coat] | None:
        """The part with which it first covered so many m²."""
        return next((coat for coat, _start, end in self.spans() if limits.covers(end, area)), None)


@dataclass(eq=False)
class Section:
    """Steel that was prepared in one go, up to its first paint. A zone may be blasted and painted in several."""

    preparations: list[Entry[Surface]]
    paint: Entry[Coat] | None = None
    since: Entry[Surface] | None = None  # the blasting that began it, unless it is the first
    coated: Decimal | None = None  # m² of the zone that had their first full coat when the next one began


@dataclass(eq=False)
class Pool:
    """The final readings that are judged together: those of one zone or patch, on one film."""

    system: System | None
    readings: dict[Entry[Dft], Sequence[Decimal]]  # of each set, in µm, without those that a retest has replaced
    wet: bool = False  # dated while their coat was going on
    superseded_by: Entry[Coat] | None = None

    @property
    def ndft(self) -> Decimal | None:
        return self.system.ndft if self.system else None

    @cached_property
    def microns(self) -> list[Decimal]:
        """The thinnest first."""
        return sorted(value for values in self.readings.values() for value in values)


class Sort(StrEnum):
    ZONE = "zone"  # a zone's own coat
    JOINT = "joint"  # a patch over butt welds
    REPAIR = "repair"  # any other patch
    OTHER = "other"  # work outside any patch, in a zone that owes no coat


@dataclass(eq=False)
class Coating:
    """A zone's own coat, or a patch."""

    sort: Sort
    area: Decimal | None
    system: System | None  # the strictest of those that its coats store
    preparations: list[Entry[Surface]] = field(default_factory=list)
    salts: list[Entry[Salt]] = field(default_factory=list)
    coats: list[Entry[Coat]] = field(default_factory=list)  # of every type
    layers: list[Layer] = field(default_factory=list)
    sets: list[Entry[Dft]] = field(default_factory=list)  # final or not
    pools: list[Pool] = field(default_factory=list)
    sections: list[Section] = field(default_factory=list)
    earlier: list[Entry[Surface]] = field(default_factory=list)  # the preparations before it last started over
    removed_by: Entry[Surface] | None = None

    @property
    def is_patch(self) -> bool:
        return self.sort in (Sort.JOINT, Sort.REPAIR)

    @property
    def stage(self) -> str:
        """That of its preparation and its salt tests."""
        return self.preparations[0].record.stage if self.is_patch else "secondary"

    @property
    def full_coats(self) -> int:
        """How many its system has."""
        return self.system.coats if self.system else USUAL_COATS

    @property
    def stripe_coats(self) -> int:
        return self.system.stripe_coats if self.system else USUAL_COATS

    @property
    def entries(self) -> list[Entry[Work]]:
        return [*self.preparations, *self.salts, *self.coats, *self.sets]

    @property
    def has_every_layer(self) -> bool:
        done = {each.number for each in self.layers if each.completed_by}
        return done.issuperset(range(1, self.full_coats + 1))

    @property
    def final_pool(self) -> Pool | None:
        return next((each for each in self.pools if not each.wet and not each.superseded_by), None)

    @property
    def top(self) -> Layer | None:
        """The layer that the final readings are of."""
        films = [each for each in self.layers if each.is_film and each.number >= self.full_coats]
        return films[-1] if films and self.sort != Sort.OTHER else None

    def sets_on(self, layer: Layer) -> list[Entry[Dft]]:
        """The readings of a layer: those taken after a part of it had ended, and before the next hid the last of it."""
        over, last = self.covering(layer), min(layer.number, self.full_coats)
        since = min(each.record.finished for each in layer.coats)
        timely = (each for each in self.sets if since < each.at and not (over and each.at > over.at))
        return [each for each in timely if min(each.record.after_coat or last, self.full_coats) == last]

    def layer(self, number: int) -> Layer | None:
        return next((each for each in reversed(self.layers) if each.number == number), None)

    def stripes(self, number: int) -> list[Entry[Coat]]:
        return [each for each in self.coats if (each.record.type, each.record.number) == ("stripe", number)]

    def above(self, layer: Layer) -> list[Layer]:
        return self.layers[self.layers.index(layer) + 1 :]

    def covering(self, layer: Layer) -> Entry[Coat] | None:
        """The coat with which a later layer hid the last of this one."""
        return next((each.completed_by for each in self.above(layer) if each.completed_by), None)

    def pool_of(self, entry: Entry[Record]) -> Pool | None:
        return next((each for each in self.pools if entry in each.readings), None)


@dataclass(eq=False)
class Stack:
    zone: Zone
    own: Coating
    patches: list[Coating] = field(default_factory=list)
    inspections: list[Entry[Inspection]] = field(default_factory=list)  # since it last started over
    removed: list[Coating] = field(default_factory=list)
    outdated: dict[Entry[Inspection], Entry[Surface]] = field(default_factory=dict)  # by what removed their paint
    originals: Mapping[Entry[Work], Entry[Work]] = field(default_factory=dict)  # by retest
    shop_primer: list[Entry[Coat]] = field(default_factory=list)  # logged as a coat, before any preparation

    @property
    def coatings(self) -> list[Coating]:
        """Those that are on the steel now."""
        return [self.own, *self.patches]


def pooled(
    sets: Sequence[Entry[Dft]], originals: Mapping[Entry[Work], Entry[Work]]
) -> dict[Entry[Dft], Sequence[Decimal]]:
    """The readings of each of `sets`, without those that a retest among them has replaced."""
    gone: dict[Entry[Work], set[int]] = {}
    for retest in reversed(sets):  # of a spot that was measured again twice, the last reading counts
        if isinstance((original := originals.get(retest, retest)).record, Dft) and original != retest:
            spots, replaced = retest.record.replaces or (), gone.setdefault(original, set())
            gone.setdefault(retest, set()).update(n for n, spot in enumerate(spots, 1) if spot in replaced)
            replaced.update(spots or range(1, len(original.record.readings) + 1))
    return {
        each: [value for n, value in enumerate(each.record.microns, 1) if n not in gone[each]]
        if each in gone
        else each.record.microns
        for each in sets
    }
