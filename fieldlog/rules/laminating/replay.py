"""Replays a part's lay-ups, in observation order, into the plies in its mould. It reads nothing but its arguments."""

from collections.abc import Iterable, Sequence
from dataclasses import dataclass, field
from decimal import Decimal
from typing import NamedTuple

from fieldlog.records import Entry
from fieldlog.records.laminating import Layup, Schedule
from fieldlog.records.plies import Ply, read_plies, stage_ends
from fieldlog.rules.laminating.glass import plies_of


class Region(NamedTuple):
    """So much of the part as has the same plies."""

    area: Decimal
    plies: tuple[Ply, ...] = ()
    done: int = 0  # how many of the scheduled plies it has, in order
    top: Entry[Layup] | None = None


class Due(NamedTuple):
    plies: Sequence[Ply]
    area: Decimal


@dataclass(eq=False)
class Laminate:
    part: str
    schedule: Schedule | None
    covered: Decimal  # the share of its area, from 0 to 1, that counts as all of it
    layups: list[Entry[Layup]] = field(default_factory=list)  # gelcoat and core too
    regions: list[Region] = field(default_factory=list)
    under: dict[Entry[Layup], list[Entry[Layup]]] = field(default_factory=dict)  # what each was laid on
    # Extra plies or an insert of core, together on no more than the sliver left by `covered`.
    patches: list[Entry[Layup]] = field(default_factory=list)

    @property
    def scheduled(self) -> tuple[Ply, ...]:
        return read_plies(self.schedule.plies) if self.schedule and self.schedule.plies else ()

    @property
    def area(self) -> Decimal:
        return sum((each.area for each in self.regions), Decimal(0))

    @property
    def is_structural(self) -> bool:
        return not self.schedule or self.schedule.is_structural

    @property
    def glass_layups(self) -> list[Entry[Layup]]:
        return [each for each in self.layups if each.record.lays_glass]

    @property
    def moulding(self) -> list[Entry[Layup]]:
        """The lay-ups that make the laminate, which its tests must match. A doubler or a patch is none of them."""
        return [each for each in self.layups if each.record.method != "gelcoat" and each not in self.patches]

    def area_with(self, count: int) -> Decimal:
        """That which has the first `count` scheduled plies."""
        return sum((each.area for each in self.regions if each.done >= count), Decimal(0))

    @property
    def done(self) -> int:
        """How many scheduled plies lie over all of it."""
        if not self.schedule or not self.schedule.area:
            return 0
        return max(each.done for each in self.regions if self.area_with(each.done) >= self.area * self.covered)

    @property
    def is_complete(self) -> bool:
        return 0 < len(self.scheduled) == self.done

    @property
    def thinnest(self) -> tuple[Ply, ...]:
        """The plies of its thinnest region, leaving out the sliver that the rounding of areas leaves."""
        left = self.area * (1 - self.covered)
        for region in sorted(self.regions, key=lambda each: len(each.plies)):
            if (left := left - region.area) < 0:
                return region.plies
        return ()

    @property
    def due(self) -> Due | None:
        """The next lay-up: up to the schedule's next slash, or to where the rest of the part already is."""
        if not self.schedule or not self.schedule.plies or not self.schedule.area or self.is_complete:
            return None
        done, sliver = self.done, self.area * (1 - self.covered)
        ahead = (each.done for each in self.regions if self.area_with(each.done) > sliver)
        end = min(each for each in (*stage_ends(self.schedule.plies), *ahead) if each > done)
        begun = self.area_with(done + 1)
        return Due(self.scheduled[done:end], self.area - (begun if begun > sliver else 0))


def replay(part: str, schedule: Schedule | None, layups: Iterable[Entry[Layup]], covered: Decimal) -> Laminate:
    area = schedule.area if schedule else None
    laminate = Laminate(part, schedule, covered, regions=[Region(area or Decimal(1))])
    for entry in sorted(layups, key=lambda each: (each.at, each.record.finished, each.order)):
        laminate.layups.append(entry)
        if entry.record.method != "gelcoat":
            own = entry.record.area
            _lay(laminate, entry, own if area and own and own < area * covered else laminate.area)
        elif laminate.thinnest:  # a topcoat, not the gelcoat in the mould
            laminate.regions = [each._replace(top=entry) for each in laminate.regions]
    return laminate


def _lay(laminate: Laminate, entry: Entry[Layup], left: Decimal) -> None:
    """It goes where its plies are next due, and among such places where the part is thinnest."""
    plies, scheduled = plies_of(entry.record), laminate.scheduled
    proved = plies if entry.record.area else ()  # with no area, it shows nothing to be covered

    def done_with(region: Region) -> int:
        done = region.done
        for ply in proved:  # extra plies may lie between the scheduled ones
            done += scheduled[done : done + 1] == (ply,)
        return done

    regions, under = [], []
    for region in sorted(laminate.regions, key=lambda each: (each.done - done_with(each), each.done, len(each.plies))):
        if taken := min(left, region.area):
            regions.append(Region(taken, (*region.plies, *plies), done_with(region), entry))
            under += [region.top] if region.top else []
        if taken < region.area:
            regions.append(region._replace(area=region.area - taken))
        left -= taken
    unchanged = sum(e.done * e.area for e in regions) == sum(e.done * e.area for e in laminate.regions)
    patched = sum(each.record.area or 0 for each in (*laminate.patches, entry))
    is_sized = proved or (entry.record.method == "core" and entry.record.area)
    if scheduled and is_sized and unchanged and patched <= laminate.area * (1 - laminate.covered):
        laminate.patches.append(entry)
    laminate.regions, laminate.under[entry] = regions, list(dict.fromkeys(under))
