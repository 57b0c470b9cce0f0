"""Plans a ship of several tanks and blocks, lets a few things go wrong, and has the work done."""

from datetime import UTC, datetime
from functools import partial

from simulation.office import PAPER, Note, Ship
from simulation.steel import LATEST, NDFT, SOONEST, Steel, Tank, hours

START = datetime(2024, 3, 4, 8, tzinfo=UTC)
MENDED = ["redone", "redone", "salty", "low-spot", "thin-recoated", "damp-conceded", "damp-stripped"]
RISKY = ["skipped", "swapped"] * 4 + ["salt-ignored", "low-spot-left", "thin", "rushed", "left-too-long", "damp"]


def steps_for(tank, steel, mishap):
    last, odd = tank.coats, tank.chance.randint(2, tank.coats)
    steps = [
        partial(tank.prepare, salty=mishap in ("salty", "salt-ignored")),
        partial(tank.test_salt, heeded=mishap != "salt-ignored"),
    ]
    how = {
        "rushed": {"after": 0},
        "left-too-long": {"after": LATEST + 5},
        "damp": {"damp": True},
        "damp-stripped": {"damp": True},
        "damp-conceded": {"damp": True, "conceded": True},
    }
    for number in range(1, last + 1):
        thin = {"microns": 270 // last} if mishap.startswith("thin") else how.get(mishap, {}) if number == odd else {}
        coat = partial(tank.coat, number=number, **thin)
        if steel.sort == "repair":
            steps.append(coat)
            continue
        steps += [partial(tank.stripe, number=number)] * (number <= 2) + [coat, tank.watch]
        steps += [partial(tank.gauge, number=number)] * (number < last)
    steps.append(partial(tank.measure, low_spot=mishap.startswith("low-spot"), mended=mishap == "low-spot"))
    if mishap == "thin-recoated":
        steps += [partial(tank.coat, number=last + 1), tank.watch, tank.measure]
    if mishap == "damp-stripped":
        return steps + steps_for(tank, steel, "")
    return [*steps, tank.inspect]


def _name(step):
    return getattr(step, "func", step).__name__


def work_on(tank, steel):
    chance, ship = tank.chance, tank.ship
    mishap = chance.choice(MENDED) if chance.random() < 0.3 else ""
    if not ship.risked and chance.random() < 0.14:  # once at most, or one fault could hide a miss of another
        mishap = ship.risked = chance.choice(RISKY)
    steps, before = steps_for(tank, steel, mishap), len(ship.notes)
    n = chance.randrange(steel.sort == "repair", len(steps) - (mishap == "swapped"))  # unlogged damage is unknowable
    ship.slips += [f"{tank.name} {steel.block} {steel.sort}: {mishap} ({_name(steps[n])} {n})"] * bool(mishap)
    if mishap == "skipped":
        del steps[n]
    elif mishap == "swapped":
        steps[n : n + 2] = steps[n + 1], steps[n]
    elif mishap == "redone":  # a coat is redone with its watch and its readings
        span = 3 if _name(steps[n]) == "coat" and steel.sort != "repair" else 1
        steps[n:n] = steps[n : n + span]
    for step in steps:
        step(steel)
    for note in ship.notes[before:] if mishap else ():  # work that was done twice needs only one of its notes
        note.needed, note.typos = False, []
    tank.steel.append(steel)
    tank.now += hours(30)


def coat_tank(ship, chance, name, system, coats):
    tank, names = Tank(ship, chance, name, coats, START + hours(24)), [f"B{n + 1}" for n in range(chance.randint(1, 3))]
    areas = {each: chance.choice([90, 150, 240]) for each in names}
    whole = len(names) == 1 and chance.random() < 0.5
    fields = {"name": name, "use": "ballast", "system": system, "area": sum(areas.values())}
    ship.set_up.append(Note("space", fields | {"blocks": None if whole else names}))
    ship.set_up += [Note("block", {"space": name, "block": e, "area": area}) for e, area in areas.items() if not whole]
    begun = tank.now
    for block, area in areas.items():
        ends, tank.now = tank.now, begun + hours(chance.randint(0, 72))  # side by side, in different halls
        work_on(tank, Steel("block", None if whole else block, area))
        tank.now = max(tank.now, ends)
    patches = [Steel("joint", chance.choice([None, *names]), 12)] * (len(names) > 1)
    patches += (Steel("repair", None if whole else chance.choice(names), 0.4) for _n in range(chance.randint(0, 2)))
    for steel in chance.sample(patches, len(patches)):
        work_on(tank, steel)
    ship.faults += (f"{name} {each.block} {each.sort} {fault}" for each in tank.steel for fault in tank.faults(each))
    return tank.now


def build(chance):
    ship = Ship({"material": "steel", "gt": 36000, "international": True, "contract_date": "2023-01-15"})

    def set_up(kind, **fields):
        ship.set_up.append(Note(kind, fields))

    def file(category, **whose):
        set_up("document", category=category, title=category, file=PAPER, **whose)

    set_up("person", name="Inspector A", qualification="frosio-3", years=5, expires="2099-12-31")
    set_up("person", name="Assistant B", qualification="assistant")
    set_up("instrument", name="Gauge 1", calibrated_until="2099-12-31")
    for category in (
        "inspection-agreement",
        "coating-specification",
        "inspection-repair-procedure",
        "maintenance-procedure",
    ):
        file(category)
    file("inspector-certificate", person="Inspector A")
    file("training-record", person="Assistant B")
    systems = {"Two": 2, "Three": 3}
    for name, coats in systems.items():
        limits = {"ndft": NDFT, "max_dft": 1800, "recoat_min_h": SOONEST, "recoat_max_h": LATEST, "coats": coats}
        primer = {"primers": "Zinc", "primer_dft_min": 10, "primer_dft_max": 30}
        set_up("system", name=name, epoxy=True, light_top_coat=True, **limits, **primer)
        file("type-approval", system=name)
        file("technical-data-sheet", system=name)
    primer = {"primer": "Zinc", "primer_line": "automatic", "primer_dft": [15], "primer_cured": True}
    for kind, fields in {
        "climate": {"air_temp": 20, "rh": 50, "steel_temp": 20},
        "surface": {"stage": "primary", "method": "blast", "grade": "Sa 2.5", "profile": [50], **primer},
        "salt": {"stage": "primary", "nacl": 10},
    }.items():
        ship.notes.append(Note(kind, {"at": START, "by": "Inspector A", **fields}, needed=True))
    chosen = chance.choices(list(systems), [4, 1], k=chance.randint(2, 3))
    end = max(coat_tank(ship, chance, f"WBT {n}", name, systems[name]) for n, name in enumerate(chosen, 1))
    visits = dict.fromkeys(("data-sheet-check", "container-check", "inspector-check", "monitoring"), START + hours(30))
    for point, at in (visits | {"report-check": end}).items():
        typos = [{"at": START - hours(24)}] * (point in ("monitoring", "report-check"))
        fields = {"at": at, "by": "Inspector A", "point": point, "result": "accepted", "surveyor": "Surveyor C"}
        ship.notes.append(Note("attendance", fields, True, typos))
    return ship
