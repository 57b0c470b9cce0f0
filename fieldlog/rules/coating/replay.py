"""Replays a zone's work, in observation order, into its `Stack`. It reads nothing but its arguments."""

from collections.abc import Iterable, Mapping, Sequence
from datetime import datetime
from decimal import Decimal
from typing import Any

from fieldlog.records import Entry
from fieldlog.records.coating import Coat, Dft, Inspection, Salt, Surface, Work
from fieldlog.records.spaces import System
from fieldlog.rules.coating.stack import Coating, Layer, Limits, Part, Pool, Section, Sort, Stack, Zone, pooled

KINDS = (Surface, Salt, Coat, Dft, Inspection)  # in the order of entries that share a time

Systems = Mapping[Entry[Coat], System | None]


def replay(
    zone: Zone,
    entries: Iterable[Entry[Work]],
    limits: Limits,
    systems: Systems,
    originals: Mapping[Entry[Work], Entry[Work]],
    painted_from: datetime | None = None,
) -> Stack:
    """`originals` gives the entry that each retest measures again.

    A zone that owes no coat lies on other zones' paint, of which the first went on at `painted_from`.
    """
    run = _Replay(zone, limits, systems, originals, painted_from)
    steps: dict[type[Work], Any] = dict(
        zip(KINDS, (run.prepare, run.test, run.paint, run.measure, run.inspect), strict=True)
    )
    for entry in sorted(entries, key=_order):
        steps[type(entry.record)](entry)
    for coating in (*run.stack.coatings, *run.stack.removed):
        coating.pools, coating.sections = run.pools(coating), _sections(coating, limits)
    return run.stack


def _order(entry: Entry[Work]) -> tuple[object, ...]:
    """What was typed first decides only between entries that start and end together."""
    record = entry.record
    return record.at, KINDS.index(type(record)), vars(record).get("number") or 0, record.finished, entry.order


def _sections(coating: Coating, limits: Limits) -> list[Section]:
    by_paint: dict[Entry[Coat] | None, list[Entry[Surface]]] = {next(iter(coating.coats), None): []}
    for entry in coating.preparations:
        by_paint.setdefault(next((each for each in coating.coats if each.at >= entry.at), None), []).append(entry)
    first, *later = (Section(entries, paint) for paint, entries in by_paint.items())
    sections, parts = [first], coating.layers[0].parts if coating.layers else []
    for section in later if coating.sort == Sort.ZONE and coating.area else ():
        if since := next((each for each in section.preparations if each.record.bares), None):
            coated = sum((area or Decimal(0) for coat, area in parts if coat.at < since.at), Decimal(0))
            area = sum(each.record.area or 0 for each in section.preparations)
            if coated or area > limits.spot(coating.area):  # else a spot was blasted again
                section.since, sections[-1].coated = since, coated
                sections.append(section)
    return sections


def strictest(systems: Sequence[System | None]) -> System | None:
    """What a film of these systems is held to. A limit that one of them lacks is unknown. The last standard counts."""
    known = list({each.name: each for each in systems if each}.values())
    if None in systems or len(known) < 2:
        return None if None in systems or not known else known[0]
    values = vars(known[0]) | {"name": ", ".join(each.name for each in known)}
    for name, pick in (("ndft", max), ("max_dft", min), ("coats", max), ("stripe_coats", max), ("correction", max)):
        figures = [vars(each)[name] for each in known]
        values[name] = None if None in figures else pick(figures)
    return System.holding(values | {"acceptance": next((e.acceptance for e in reversed(known) if e.acceptance), None)})


class _Replay:
    def __init__(
        self,
        zone: Zone,
        limits: Limits,
        systems: Systems,
        originals: Mapping[Entry[Work], Entry[Work]],
        painted_from: datetime | None,
    ) -> None:
        self.zone, self.limits, self.systems, self.painted_from = zone, limits, systems, painted_from
        self.stack = Stack(zone, Coating(Sort.ZONE if zone.owes_coat else Sort.OTHER, zone.area, zone.system))
        self.stack.originals = originals
        self.open: list[Coating] = []  # the patches that no inspection has closed
        self.shared: set[Coating] = set()  # those under a full coat that serves the zone too

    # Preparation

    def prepare(self, entry: Entry[Surface]) -> None:
        record, own = entry.record, self.stack.own
        painted = any(each.coats for each in self.stack.coatings) or bool(
            self.painted_from and self.painted_from <= entry.at
        )
        if record.bares and (record.stage == "erection" or (painted and not self._is_next_part(record))):
            self._bare(entry)
        elif self.open and not record.bares and (own.coats or record.stage == "erection" or own.sort != Sort.ZONE):
            self.open[-1].preparations.append(entry)
        else:
            own.preparations.append(entry)

    def _is_next_part(self, record: Surface) -> bool:
        """Whether it is steel that has yet to be prepared, in a zone that is blasted and painted part by part."""
        own, first = self.stack.own, self.stack.own.layer(1)
        if own.sort != Sort.ZONE or record.target == "damage" or record.retest_of or (first and first.completed_by):
            return False
        areas = [each.area for each in (record, *(e.record for e in own.preparations)) if each.bares or each.blasted]
        return all(areas) and self.limits.covers(own.area, sum(filter(None, areas), Decimal(0)))

    def _bare(self, entry: Entry[Surface]) -> None:
        stack, original = self.stack, self.stack.originals.get(entry)
        for done in [each for each in stack.patches if each.coats and original in each.preparations]:
            if self.limits.covers(entry.record.area, done.area):
                self._remove(done, entry)
        if not (patch := next((each for each in self.open if not each.coats), None)):
            stack.patches.append(patch := Coating(Sort.REPAIR, None, self.zone.system))
            self.open.append(patch)
        patch.preparations.append(entry)
        patch.area = self._bared(patch)
        if entry.record.target == "butt":
            patch.sort = Sort.JOINT
        if self.limits.covers(patch.area, self.zone.area):
            self._start_over(patch, entry)

    def _bared(self, patch: Coating) -> Decimal | None:
        """Steel that was prepared again is not more steel."""
        areas: dict[Entry[Work], Decimal] = {}
        for each in (each for each in patch.preparations if each.record.bares):
            first: Entry[Work] = each
            while (earlier := self.stack.originals.get(first)) and earlier in patch.preparations:
                first = earlier
            areas[first] = max(areas.get(first, Decimal(0)), each.record.area or Decimal(0))
        return sum(areas.values(), Decimal(0)) or None

    def _remove(self, coating: Coating, by: Entry[Surface]) -> None:
        coating.removed_by = by
        self.stack.removed.append(coating)
        self.stack.patches, self.open = (
            [e for e in group if e is not coating] for group in (self.stack.patches, self.open)
        )

    def _start_over(self, bared: Coating, by: Entry[Surface]) -> None:
        stack, old = self.stack, self.stack.own
        for coating in (each for each in stack.coatings if each is not bared):
            self._remove(coating, by)
        stack.own = Coating(Sort.ZONE, self.zone.area, self.zone.system, bared.preparations, bared.salts)
        stack.own.earlier = [*old.earlier, *old.preparations]
        stack.outdated.update(dict.fromkeys(stack.inspections, by))
        stack.patches, stack.inspections, self.open, self.painted_from = [], [], [], None

    def test(self, entry: Entry[Salt]) -> None:
        own, unpainted = self.stack.own, [each for each in self.open if not each.coats]
        targets = unpainted or self.open[-1:]
        if not targets or (own.sort == Sort.ZONE and not own.coats):  # bare steel is bare steel
            targets = [own, *targets]
        for coating in targets:
            coating.salts.append(entry)

    # Paint

    def paint(self, entry: Entry[Coat]) -> None:
        coat, own = entry.record, self.stack.own
        if coat.type == "primer" and not own.entries and not self.stack.patches:
            self.stack.shop_primer.append(entry)
            return
        serves_zone = bool(not self.open or coat.outside_patch or self._serves_zone(coat))
        for patch in () if coat.outside_patch else self.open if serves_zone else self._patches_under(coat):
            self._add(patch, entry)
            self.shared.update([patch] if serves_zone and coat.type == "full" else [])
        if serves_zone:
            self._add(own, entry)

    def _serves_zone(self, coat: Coat) -> bool:
        own = self.stack.own
        if own.sort != Sort.ZONE:
            return False
        if coat.type == "full" and self.limits.covers(coat.area, own.area):
            return True
        if own.has_every_layer and all(own.stripes(n + 1) for n in range(own.stripe_coats)):
            return False
        if coat.type == "stripe" and self._only_repairs and not own.stripes(coat.number or 1):
            return True
        if coat.area is None:
            return coat.type != "touch-up"
        return all(each.area for each in self.open) and coat.area > self.limits.patch_times * sum(
            e.area or 0 for e in self.open
        )

    @property
    def _only_repairs(self) -> bool:
        """They owe neither stripe coats nor readings between coats, so those are the zone's."""
        return all(each.sort == Sort.REPAIR for each in self.open)

    def _patches_under(self, coat: Coat) -> list[Coating]:
        """Paint goes only so far: to the waiting patch nearest its size, and on to another if there is enough."""
        if coat.type == "stripe":
            joints = [each for each in self.open if each.sort == Sort.JOINT]
            return [each for each in joints if not each.stripes(coat.number or 1)][:1] or joints[-1:] or self.open[-1:]

        def fit(patch: Coating) -> tuple[object, ...]:
            ratio = coat.area / patch.area if coat.area and patch.area else Decimal(1)
            layer = patch.layer(coat.number or 1)
            unsuited = patch.sort == Sort.JOINT and (coat.type != "full" or bool(layer and layer.completed_by))
            return unsuited, max(ratio, 1 / ratio), [each.at for each in patch.coats[-1:]]

        first, *others = sorted((each for each in self.open if not each.has_every_layer), key=fit) or self.open[-1:]
        chosen, left = [first], (coat.area or 0) - (first.area or 0)
        for patch in others:
            if self.limits.covers(Decimal(left), patch.area):
                chosen.append(patch)
                left -= patch.area or 0
        return chosen

    def _add(self, coating: Coating, entry: Entry[Coat]) -> None:
        coat = entry.record
        coating.coats.append(entry)
        if coating.sort == Sort.REPAIR and coat.type in ("full", "touch-up"):
            self._lay_where_thinnest(coating, entry)
        elif coat.type == "full":
            layer = coating.layer(number := coat.number or 1)
            if not layer or (layer.completed_by and self.limits.covers(coat.area, coating.area)):
                coating.layers.append(layer := Layer(number, layer or coating.layer(number - 1)))
            again = [each.area or 0 for each in layer.parts if each.coat == self.stack.originals.get(entry)]
            self._lay(coating, layer, entry, coat.area and max(coat.area - sum(again), Decimal(0)))
        coats = [each for layer in coating.layers for each in layer.coats] or coating.coats
        coating.system = strictest([self.systems[each] for each in coats])

    def _lay_where_thinnest(self, patch: Coating, entry: Entry[Coat]) -> None:
        """A repair's coats count by their area, whatever their numbers."""
        area = min(entry.record.area, patch.area) if entry.record.area and patch.area else entry.record.area
        if (top := patch.layers[-1] if patch.layers else None) and not top.completed_by:
            rest = (patch.area or 0) - top.area
            self._lay(patch, top, entry, area and min(area, rest))
            if not area or not self.limits.covers(area, patch.area) or area <= rest:
                return
            area -= rest
        patch.layers.append(layer := Layer(len(patch.layers) + 1, top))
        self._lay(patch, layer, entry, area)

    def _lay(self, coating: Coating, layer: Layer, entry: Entry[Coat], area: Decimal | None) -> None:
        layer.parts.append(Part(entry, area))
        if not layer.completed_by and (
            area is None or not coating.area or self.limits.covers(layer.area, coating.area)
        ):
            layer.completed_by = entry

    # Readings and inspection

    def measure(self, entry: Entry[Dft]) -> None:
        stack, original = self.stack, self.stack.originals.get(entry)
        painted = [] if entry.record.outside_patch else [each for each in self.open if each.layers]
        painted = [each for each in painted if not self._is_the_zones(entry.record, each)]
        targets = [each for each in stack.coatings if original in each.sets]
        if not any(each in painted for each in targets):
            targets += self._patches_measured(entry.record, painted)
        between_coats = (entry.record.after_coat or stack.own.full_coats) < stack.own.full_coats
        for_zone = between_coats and self._only_repairs and stack.own.layers and not stack.own.has_every_layer
        if not targets or (not original and (for_zone or self.shared.intersection(targets))):
            targets.append(stack.own)
        for coating in targets:
            coating.sets.append(entry)

    def _is_the_zones(self, record: Dft, patch: Coating) -> bool:
        """A final survey of annex 3's members is not of a repair that has yet to get its last coat."""
        is_final = (record.after_coat or patch.full_coats) >= patch.full_coats
        is_early = patch.sort == Sort.REPAIR and not patch.has_every_layer
        return is_final and is_early and record.names_member and self.stack.own.has_every_layer

    def _patches_measured(self, record: Dft, painted: list[Coating]) -> list[Coating]:
        """A reading proves one patch only, so a set goes to as many as it has readings for."""
        final = [each for each in painted if (record.after_coat or each.full_coats) >= each.full_coats]
        if not final:
            return painted
        waiting = [each for each in final if each.has_every_layer and self._readings_owed(each) > 0]
        chosen, left = list[Coating](), len(record.readings)
        for patch in waiting:
            if not chosen or left >= self._readings_owed(patch):
                chosen.append(patch)
                left -= self._readings_owed(patch)
        return chosen or final[-1:]

    def _readings_owed(self, patch: Coating) -> int:
        taken = sum(len(pool.microns) for pool in self.pools(patch) if not pool.wet and not pool.superseded_by)
        return self.limits.readings_for_patch(patch.area) - taken

    def inspect(self, entry: Entry[Inspection]) -> None:
        """A patch that is inspected too soon stays open, so that it can still be finished."""
        self.stack.inspections.append(entry)
        if entry.record.accepts:
            self.open = [each for each in self.open if not each.has_every_layer or self._readings_owed(each) > 0]

    def pools(self, coating: Coating) -> list[Pool]:
        for each in coating.layers:
            each.is_film = self._is_new_film(coating, each)
        films = [each for each in coating.layers if each.is_film]
        groups: dict[tuple[int, bool], list[Entry[Dft]]] = {}
        for entry in coating.sets:
            under, number = sum(each.coats[0].at < entry.at for each in films), entry.record.after_coat
            if number is None or (number >= coating.full_coats and under == len(films)):
                wet = bool(under) and entry.at <= films[under - 1].coats[0].record.finished
                groups.setdefault((under, wet), []).append(entry)
        pools = []
        for (under, wet), sets in groups.items():
            later = films[under] if under < len(films) else None
            layers = coating.layers[: coating.layers.index(later)] if later else coating.layers
            systems = [self.systems[each] for layer in layers for each in layer.coats]
            system = strictest(systems) if systems else coating.system
            pools.append(Pool(system, pooled(sets, self.stack.originals), wet, later.completed_by if later else None))
        return pools

    def _is_new_film(self, coating: Coating, layer: Layer) -> bool:
        """A touch-up beyond the system's coats leaves a repair's readings standing, unless all are taken afresh."""
        if not layer.completed_by or layer.number <= coating.full_coats or layer.completed_by.record.type == "full":
            return bool(layer.completed_by)
        fresh = (each.record for each in coating.sets if each.at > layer.end and not each.record.retest_of)
        return sum(len(each.readings) for each in fresh) >= self.limits.readings_for_patch(coating.area)
