"""Moulds a boat of several parts, lets a few things go wrong, and knows what is truly in each mould."""

from dataclasses import dataclass, field
from datetime import UTC, datetime, timedelta
from itertools import count

from boats import CONFIRMATIONS, DOCUMENTS, FRP, JOINT, report
from simulation.office import PAPER, Note, Ship

START = datetime(2024, 3, 4, 8, tzinfo=UTC)
STAGES = ["M450 R580 M450", "M300 R570 M600", "M380 R800 M380", "M600 R860 M300"]
RESIN_TO_GLASS = {"M": 7 / 3, "R": 1}
HULLS = [
    {"Hull": "bottom-shell, side-shell", "Deck": "upper-deck"},
    {"Bottom": "bottom-shell", "Sides": "side-shell", "Deck": "upper-deck"},
]
MENDED = ["binned", "ground-out", "cold-conceded", "extra-ply", "halves", "weekend", "metered", "by-volume"]
RISKY = ["skipped", "half-skipped", "swapped", "bad-bucket", "cold", "unsanded", "dry", "wrong-drum", "early-test"]
RISKY += ["weak", "other-panel", "no-joint", "early-trial"]


@dataclass
class Mould:
    part: str
    members: str
    area: int
    stages: list
    halves: list = field(default_factory=lambda: [[], []])  # the plies that are truly there

    @property
    def plies(self):
        return " ".join(self.stages)

    @property
    def is_whole(self):
        return all(all(ply in laid for ply in self.plies.split()) for laid in map(iter, self.halves))


class Shop:
    def __init__(self, chance):
        self.chance, self.ship, self.now, self.codes = chance, Ship(FRP), START, count(1)
        self.waxed, self.used = chance.random() < 0.5, {"R": 0, "M": 0, "W": 0}

    def note(self, kind, *, minutes=0, needed=False, typos=(), needs=(), **fields):
        at = self.now + timedelta(minutes=minutes)
        self.ship.notes.append(note := Note(kind, {"at": at, **fields}, needed, list(typos), list(needs)))
        return note

    def wait(self, hours):
        self.now += timedelta(hours=hours)

    def read(self, air=20, **more):
        return self.note("shop", place="Bay", air_temp=air, rh=70, **more)

    def bucket(self, kg, percent=1.5, minutes=0, how="", **more):
        self.used["R"] += kg
        dose = {"hardener_ml": round(kg * percent * 8, 1)} if how == "by-volume" else {}
        dose = dose or {"hardener_g": round(kg * percent * 10, 1), "metered": how == "metered" or None}
        in_boat = how != "ground-out" and not more.get("discarded")
        typos = [{name: value * 10} for name, value in dose.items() if in_boat and name != "metered"]
        code = f"B{next(self.codes)}"
        return self.note(
            "mix", minutes=minutes, typos=typos, code=code, resin="R", lots="H", resin_kg=kg, **dose, **more
        )

    def lay(self, mould, plies, halves, how="", sanded=None):
        """Three hours' work, read before and after."""
        area, faults = mould.area * len(halves) / 2, self.ship.faults
        glass = [(ply[0], int(ply[1:]) * area / 1000) for ply in plies.split()]
        for fabric, kg in glass:
            self.used["M" if fabric == "M" else "W"] += kg
        self.read(air=11 if "cold" in how else 20)
        self.wait(0.5)
        each = round(sum(kg * RESIN_TO_GLASS[fabric] for fabric, kg in glass) / 3, 1)
        each = round(each * 0.4, 1) if how == "dry" else each
        laid = {"part": mould.part, "place": "Bay", "plies": plies, "area": area, "lots": "M, W", "sanded": sanded}
        laid |= {"until": self.now + timedelta(hours=3), "discarded": how == "ground-out" or None}
        percents = [1.5, 0.3 if how in ("bad-bucket", "ground-out") else 1.5, 1.5]
        if self.chance.random() < 0.5:
            layup = self.note("layup", **laid)
            for n, percent in enumerate(percents):
                self.bucket(each, percent, 50 * n, how, layup=layup)
        else:
            mixes = [self.bucket(each, percent, 50 * n, how) for n, percent in enumerate(percents)]
            vital = how != "ground-out" and plies in mould.stages
            typos = [{"area": area / 10}, {"part": "Hatch"}, {"mixes": None}, {"lots": "M"}] * vital
            layup = self.note(
                "layup", needed=vital, typos=typos, needs=mixes, mixes=[e.fields["code"] for e in mixes], **laid
            )
        if how == "binned":
            self.bucket(each, 4, 20, discarded=True)
        if how == "cold-conceded":
            self.ship.decisions.append(ncr := Note("ncr", {"description": "Cold.", "entry": layup}))
            self.ship.decisions.append(Note("action", {"ncr": ncr, "description": "Hard enough.", "closes": True}))
        faults += [f"{mould.part}: {how}"] * (how in ("cold", "bad-bucket", "dry"))
        for half in halves * (how != "ground-out"):
            mould.halves[half] += plies.split()
        self.wait(4)
        self.read()
        self.wait(5)

    def mould(self, mould, mishap):
        stages, odd = list(mould.stages), self.chance.randrange(1, len(mould.stages))
        if mishap == "swapped":
            stages[odd - 1], stages[odd] = stages[odd], stages[odd - 1]
        for n, plies in enumerate(stages):
            how, sanded = mishap if n == odd else "", None
            if how in ("weekend", "unsanded"):
                self.wait(60)
                sanded = how == "weekend" or None
                self.ship.faults += [f"{mould.part}: laid over wax"] * (self.waxed and not sanded)
            if how in ("halves", "half-skipped"):
                for half in (0, 1)[: 1 + (how == "halves")]:
                    self.lay(mould, plies, [half])
            elif how != "skipped":
                self.lay(mould, plies, [0, 1], how, sanded)
            if how == "ground-out":
                self.lay(mould, plies, [0, 1])
            if how == "extra-ply":
                self.lay(mould, "M230", [0, 1])
        self.ship.faults += [f"{mould.part} lacks plies"] * (not mould.is_whole)

    def test(self, mould, stage, plies=None, **results):
        tested = {"part": mould.part, "stands_for": mould.members, "plies": plies or mould.plies, "lots": "R, M, W"}
        # Of glass at 2.5 and resin at 1.2 g/cm³.
        mm = sum(int(e[1:]) / 1000 * (1 / 2.5 + RESIN_TO_GLASS[e[0]] / 1.2) for e in tested["plies"].split())
        stated = report(**results) | {"thickness": [round(mm, 1)] * 5, "moulded_on": self.now.date()}
        typos = [{"witness": None}, {"lots": "R, M"}, {"tensile": [12] * 5}]
        self.note("laminate-test", needed=True, typos=typos, stage=stage, **tested, **stated)

    def attend(self, *points):
        for point in points:
            self.note("attendance", needed=True, point=point, result="accepted", surveyor="S")

    def set_up(self, moulds, short):
        spare = {name: round(kg * (0.9 if name == short else 1.05), 1) for name, kg in self.used.items()}
        dose = {"hardener_min": 1, "hardener_max": 2, "pot_life_min": 40, "wax_free": not self.waxed}
        lots = [("R", "resin", dose), ("M", "mat", {}), ("W", "roving-cloth", {}), ("H", "hardener", {"density": 1.25})]
        notes = [
            ("person", {"name": "Inspector A", "role": "Supervisor", "years": 9}),
            *(("document", {"category": each, "title": each, "file": PAPER}) for each in DOCUMENTS.split()),
            *(("confirmation", {"item": each, "result": "met"}) for each in CONFIRMATIONS.split()),
            *(
                ("lot", {"code": code, "material": sort, "certificate": "TA", "quantity": spare.get(code), **more})
                for code, sort, more in lots
            ),
            *(
                ("schedule", {"part": e.part, "members": e.members, "plies": e.plies, "area": e.area, "drawing": "L"})
                for e in moulds
            ),
        ]
        self.ship.set_up = [Note(kind, fields) for kind, fields in notes]


def build(chance):
    shop, parts = Shop(chance), chance.choice(HULLS).items()
    moulds = [Mould(*each, chance.randrange(8, 40, 2), chance.sample(STAGES, chance.randint(2, 4))) for each in parts]
    ship, unlucky = shop.ship, chance.choice(moulds)
    risk = ship.risked = chance.choice(RISKY) if chance.random() < 0.5 else ""
    for mould in moulds:
        shop.test(mould, "material", "M450 M450 R580" if (risk, mould) == ("other-panel", unlucky) else None)
    shop.attend("material-test")
    for mould in moulds:
        shop.wait(12)
        if (risk, mould) == ("early-test", unlucky):
            shop.test(mould, "strength")
        mishap = risk if risk and mould is unlucky else chance.choice([*MENDED, "", ""])
        ship.slips.append(f"{mould.part}: {mishap}")
        shop.mould(mould, mishap)
        if (risk, mould) != ("early-test", unlucky):
            shop.test(mould, "strength", tensile=80 if (risk, mould) == ("weak", unlucky) else 120)
        shop.attend(*["moulding"] * (mould is moulds[0]))
    shop.attend("strength-test", *["sea-trial"] * (risk == "early-trial"))
    shop.wait(24)
    if risk != "no-joint":
        shop.read(needed=True)
        mix, until = shop.bucket(4), shop.now + timedelta(minutes=30)
        joined = {"part": "Deck", "place": "Bay", "until": until, "mixes": mix.fields["code"], "lots": "M"}
        shop.note("bond", needed=True, typos=[{"degreased": False}], needs=[mix], **joined, **JOINT)
    shop.wait(48)
    shop.attend("joining", "outside-parts", "tightness-test", *["sea-trial"] * (risk != "early-trial"))
    shop.set_up(moulds, chance.choice("RMW") if risk == "wrong-drum" else "")
    ship.faults += [risk] * (risk in ("wrong-drum", "early-test", "weak", "other-panel", "no-joint", "early-trial"))
    return ship
