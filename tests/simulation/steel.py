"""The steel of a tank, and what is truly on it. Each step does its work, and leaves the notes that a yard would."""

from dataclasses import dataclass, field
from datetime import timedelta

from simulation.office import PAPER, Note

NDFT, SOONEST, LATEST = 320, 10, 168
MEMBERS = ("flat", "boundary", "stiffener", "primary", "opening", "complex")


def hours(count):
    return timedelta(hours=count)


@dataclass
class Film:
    end: object
    microns: int
    gauged: bool = False


@dataclass(eq=False)
class Steel:
    """A block's plating, a tank's joints, or one damaged spot."""

    sort: str
    block: str | None
    area: float
    clean: bool = False
    salt: int = 20
    tested: bool = False
    stripes: set = field(default_factory=set)
    films: list = field(default_factory=list)
    low_spot: bool = False
    flaws: list = field(default_factory=list)  # under or in the paint
    worked_until: object = None
    measured_at: object = None
    preparation: Note | None = None

    @property
    def painted(self):
        return bool(self.films or self.stripes)

    @property
    def microns(self):
        return sum(each.microns for each in self.films)


class Tank:
    def __init__(self, ship, chance, name, coats, now):
        self.ship, self.chance, self.name, self.coats, self.now = ship, chance, name, coats, now
        self.steel, self.readings, self.inspections = [], [], []

    def note(self, kind, steel, *typos, takes=0, needed=True, **fields):
        where = {"space": self.name, "block": steel.block, "at": self.now, "by": "Inspector A"}
        self.now += hours(takes)
        ends = {"until": self.now} if takes else {}
        self.ship.notes.append(
            Note(kind, where | ends | fields, needed, [*typos, *[{"block": "X9"}] * bool(steel.block)])
        )
        self.now += hours(0.5)
        return self.ship.notes[-1]

    def read_climate(self, steel, *, damp=False, before_work=False):
        air = self.chance.randint(12, 30)
        self.readings.append((self.now, steel.block))
        figures = {"air_temp": air, "rh": 91 if damp else self.chance.randint(40, 70), "steel_temp": air}
        typos = [{"rh": 95}, {"steel_temp": -air}] * before_work
        self.note("climate", steel, *typos, needed=False, by="Assistant B", **figures)

    # The steps

    def prepare(self, steel, *, salty=False):
        """Doing it again, it takes off whatever paint is there."""
        how = {"stage": "secondary", "target": "plate", "method": "blast", "grade": "Sa 2.5", "profile": [45, 60]}
        how |= {"edge_radius": 2, "weld_grade": "P2", "dust_size": 3, "dust_quantity": 1, "oil": False}
        if steel.sort != "block":
            how = {"stage": "erection", "method": "power-tool", "grade": "St 3", "feathered": True}
            how |= {"target": "butt"} if steel.sort == "joint" else {"target": "damage", "damage_area": steel.area}
            how |= {"retest_of": steel.preparation} if steel.preparation else {}
        else:
            self.read_climate(steel)
        again = bool(steel.preparation)
        for note in self.ship.notes if again else ():
            note.needed, note.typos = False, []
        needed = not again and steel.sort != "repair"  # nothing else tells of the damage
        note = self.note("surface", steel, {"grade": "St 2"}, takes=2, needed=needed, area=steel.area, **how)
        fresh = Steel(steel.sort, steel.block, steel.area, clean=True, salt=80 if salty else 20, preparation=note)
        vars(steel).update(vars(fresh), worked_until=self.now)

    def test_salt(self, steel, *, heeded=True):
        stage = "secondary" if steel.sort == "block" else "erection"
        test = self.note("salt", steel, {"nacl": steel.salt * 10}, stage=stage, nacl=steel.salt)
        if steel.salt > 50 and heeded:
            self.note("surface", steel, takes=1, needed=False, stage=stage, method="wash")
            steel.salt = 25
            self.note("salt", steel, stage=stage, nacl=steel.salt, retest_of=test)
        steel.tested = steel.tested or not steel.painted

    def _paint(self, steel, *typos, damp=False, **fields):
        if not (steel.clean and steel.tested and steel.salt <= 50):
            steel.flaws.append("painted on steel that was not clean, or not shown to be")
        self.read_climate(steel, damp=damp, before_work=True)
        steel.flaws += ["painted in the damp"] * damp
        note = self.note("coat", steel, *typos, takes=2, batch="B-1", ventilation=True, **fields)
        steel.worked_until, steel.measured_at = self.now, None
        return note

    def stripe(self, steel, number):
        self._paint(steel, {"tool": "roller"}, type="stripe", number=number, tool="brush", area=steel.area / 10)
        steel.stripes.add(number)

    def coat(self, steel, number, *, after=14, microns=190, damp=False, conceded=False):
        if steel.films:
            self.now = max(self.now, steel.films[-1].end + hours(after))
            if not hours(SOONEST) <= self.now + hours(0.5) - steel.films[-1].end <= hours(LATEST):
                steel.flaws.append("overcoated too soon or too late")
        if steel.sort == "repair":
            how = {"type": "touch-up", "tool": "brush"}
        else:
            how = {"type": "full", "number": number, "tool": "spray", "wet_film": [240]}
        parts = 2 if steel.sort == "block" and not damp and self.chance.random() < 0.3 else 1
        for _part in range(parts):
            area = steel.area / parts
            note = self._paint(steel, {"area": area / 10}, {"batch": None}, damp=damp, area=area, **how)
        steel.films.append(Film(note.fields["until"], microns))
        if conceded:
            steel.flaws.remove("painted in the damp")
            self.ship.decisions.append(ncr := Note("ncr", {"entry": note, "description": "Painted in the damp"}))
            self.ship.decisions.append(Note("action", {"ncr": ncr, "description": "Pull-off tests", "closes": True}))

    def watch(self, steel):
        self.read_climate(steel)

    def _gauge(self, steel, count):
        return [round(max(steel.microns, 20) * self.chance.uniform(0.92, 1.1)) for _n in range(count)]

    def gauge(self, steel, number):
        self.note("dft", steel, coat=number, readings=self._gauge(steel, 5))
        for film in steel.films[-1:]:
            film.gauged = True

    def measure(self, steel, *, low_spot=False, mended=True):
        plain = {"instrument": "Gauge 1", "coat": self.chance.choice(["final", max(self.coats, len(steel.films))])}
        if steel.sort == "block":
            sets = [
                {"member": name, "extent": 1, "readings": self._gauge(steel, 9 + int(steel.area / 30))}
                for name in MEMBERS
            ]
        else:
            sets = [{"readings": self._gauge(steel, 3 + int(steel.area / 5))}]
        if low_spot:
            sets[-1]["readings"][1], steel.low_spot = 250, True
        for each in sets:
            dropped_digit = {"readings": [38, *each["readings"][1:]]}
            last = self.note("dft", steel, dropped_digit, {"instrument": None}, **plain, **each)
        if low_spot and mended:
            self._paint(steel, type="touch-up", tool="brush", area=0.2)
            self.now += hours(12)
            self.note("dft", steel, retest_of=last, replaces=2, readings=self._gauge(steel, 1), **plain)
            steel.low_spot = False
        for film in steel.films[-1:]:
            film.gauged, steel.measured_at = True, self.now

    def inspect(self, steel):
        self.inspections.append((self.now, steel.block))
        signed = {"attachments": [PAPER], "signed_sheet": True, "verified_by": "Yard QA"}
        self.note("inspection", steel, {"result": "rejected"}, needed=False, result="accepted", **signed)

    # The truth

    def _seen(self, looks, steel, start, end=None):
        return any(block in (steel.block, None) and start < at <= (end or at) for at, block in looks)

    def faults(self, steel):
        yield from steel.flaws
        full_coats = steel.sort != "repair"
        checks = {
            "was never prepared": steel.clean,
            "lacks a coat": len(steel.films) >= self.coats,
            "is too thin": steel.microns >= NDFT and not steel.low_spot,
            "lacks a stripe coat": not full_coats or steel.stripes >= {1, 2},
            "has a coat that was not measured": not full_coats or all(each.gauged for each in steel.films),
            "cured unwatched": not full_coats
            or all(self._seen(self.readings, steel, each.end, each.end + hours(24)) for each in steel.films),
            "has no final readings": steel.measured_at,
        }
        yield from (text for text, met in checks.items() if not met)
        if steel.measured_at and not self._seen(self.inspections, steel, steel.measured_at - hours(0.1)):
            if steel.sort == "block" and self._seen(self.inspections, steel, steel.worked_until - hours(0.1)):
                self.ship.arguable = True  # inspected after its paint, but before its readings
            else:
                yield "was not inspected"
