"""An invented bulk carrier, with one ballast tank finished, joints and a repair included, and the others under way."""

import math
import random
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path
from typing import Any

from fieldlog.demo.samples import ZONE, Calendar, file_documents, photo, plan, sample_pdf
from fieldlog.logbook import AppLogbook, Logbook
from fieldlog.records import AnyEntry

INSPECTOR, ASSISTANT, SURVEYOR, SYSTEM = "Inspector A", "Assistant B", "Surveyor C", "Sample Epoxy 320"
_AREA = 180  # m² of each block
_MEMBERS = {"flat": (_AREA, 36), "boundary": (24, 8), "stiffener": (12, 8), "primary": (9, 9), "opening": (3, 6)}
_MEMBERS["complex"] = (1, 5)


def build(path: Path, now: datetime) -> Logbook:
    day = Calendar(now)
    book = AppLogbook.create(
        path,
        by=INSPECTOR,
        hull="DEMO-BC1",
        name="Invented Bulker",
        yard="Invented Shipyard",
        owner="Invented Shipping",
        material="steel",
        timezone=ZONE,
        ship_type="bulk-carrier",
        gt=36000,
        length=194,
        lf=195.5,
        breadth=32.2,
        depth=18.6,
        draught=13.3,
        international=True,
        csr=True,
        contract_date=day(500).date(),
        note="Every name and figure in this logbook is invented.",
    )
    with book.together():
        _set_up(book, day)
        Block(book, day, "WBT 1P", "B11", 34).finish()
        Block(book, day, "WBT 1P", "B12", 31).finish(salty=True)
        Block(book, day, "WBT 1P", "B13", 27).finish(thin=True)
        Block(book, day, "WBT 1P", None, 19).joints()
        Block(book, day, "WBT 1P", "B12", 11).repair()
        Block(book, day, "WBT 1S", "B21", 21).finish(pinholes=True)
        _under_way(book, day)
    return book


def _set_up(book: Logbook, day: Calendar) -> None:
    add = partial(book.add, at=day(45))
    certificate = {"qualification": "frosio-3", "certificate": "SAMPLE-0001", "expires": day(-600).date()}
    add("person", name=INSPECTOR, role="Coating inspector", years=8, **certificate)
    add("person", name=ASSISTANT, role="Assistant inspector", qualification="assistant", years=1)
    add("instrument", name="Hygrometer 1", type="Dew point meter", serial="S-101", calibrated_until=day(-19).date())
    add("instrument", name="DFT gauge 1", type="Magnetic induction", serial="S-202", calibrated_until=day(-200).date())
    add(
        "system",
        name=SYSTEM,
        maker="Invented Paints",
        epoxy=True,
        ndft=320,
        max_dft=1800,
        steel_temp_min=5,
        steel_temp_max=50,
        recoat_min_h=12,
        recoat_max_h=120,
        thinner_max=5,
        primers="Sample Zinc Primer",
        primer_dft_min=12,
        primer_dft_max=30,
        light_top_coat=True,
        colours="Red brown, then light grey",
        volume_solids=80,
        type_approval="SAMPLE-TA-1",
    )
    for name, blocks in {"WBT 1P": "B11 B12 B13", "WBT 1S": "B21 B22 B23", "FPT": "B01 B02"}.items():
        add("space", name=name, use="ballast", system=SYSTEM, area=_AREA * len(blocks.split()), blocks=blocks.split())
        drawn = {"title": f"{name} profile", "file": plan(name, range(46, 59)), "revision": "A"}
        add("drawing", space=name, **drawn)
    file_documents(book, day(44), but="maintenance-procedure")
    book.add("climate", at=day(42, 8), air_temp=18, rh=55, steel_temp=19, instrument="Hygrometer 1")
    primer = {
        "primer": "Sample Zinc Primer",
        "primer_line": "automatic",
        "primer_dft": "15 18 17",
        "primer_cured": True,
    }
    book.add("surface", at=day(42), method="blast", grade="Sa 2.5", profile="45 55 60", stage="primary", **primer)
    book.add("salt", at=day(42), stage="primary", nacl=12)
    for point, days in (("data-sheet-check", 43), ("inspector-check", 43), ("container-check", 33)):
        book.add("attendance", at=day(days, 14), point=point, result="accepted", surveyor=SURVEYOR)
    book.add("attendance", at=day(-3, 10), point="monitoring", result="planned", surveyor=SURVEYOR)
    book.add("measurement", at=day(38), item="drawing", part="B11 inner bottom", required=18, value="18.2 18.4 18.1")
    head = {"item": "double-side-test", "overflow": 0.8, "value": 2.5, "leaks": False}
    book.add("measurement", at=day(12, 10), part="WBT 1P", **head)
    book.add("attendance", at=day(12, 11), point="tank-test", part="WBT 1P", result="accepted", surveyor=SURVEYOR)
    book.add("measurement", at=day(38), item="weld-taper", part="B11/B12 butt", difference=6, value=20)


class Block:
    """One block's way from blasting to its inspection record, beginning `start` days ago."""

    def __init__(self, book: Logbook, day: Calendar, space: str, block: str | None, start: int) -> None:
        self.book, self.chance, self.name = book, random.Random(f"{block} {start}"), block or space
        self.add = partial(book.add, space=space, block=block)
        self._day, self._start, self._space = day, start, space

    def pins(self, *places: str) -> list[str]:
        drawing = next(each for each in self.book.entries("drawing") if each.fields["space"] == self._space)
        return [f"{drawing.id}@{each}" for each in places]

    def at(self, days: int, hour: float) -> datetime:
        return self._day(self._start - days, hour)

    def weather(self, days: int, *hours: float, rh: int | None = None) -> None:
        for hour in hours:
            air = round(15 + 4 * math.sin((hour - 8) / 4) + self.chance.uniform(-1.5, 1.5), 1)
            figures = {"air_temp": air, "rh": rh or self.chance.randint(52, 68), "steel_temp": round(air - 0.6, 1)}
            self.add("climate", at=self.at(days, hour), by=ASSISTANT, instrument="Hygrometer 1", **figures)

    def prepare(self, *, salty: bool = False) -> None:
        self.weather(0, 8, 11)
        self.add(
            "surface",
            at=self.at(0, 8.5),
            until=self.at(0, 11.5),
            stage="secondary",
            target="weld",
            method="blast",
            grade="Sa 2.5",
            profile=[self.chance.randint(42, 68) for _n in range(4)],
            dust_size=3,
            dust_quantity=1,
            oil=False,
            edge_passes=3,
            weld_grade="P2",
            area=_AREA,
            abrasive="Steel grit",
            grain_size="G40",
        )
        salt = partial(self.add, "salt", stage="secondary", blank=2, factor=1.1)
        first = salt(at=self.at(0, 12), conductivity=64 if salty else self.chance.randint(14, 34))
        if salty:
            salt(at=self.at(0, 16), conductivity=21, retest_of=first.id, note="After washing with fresh water.")

    def paint(
        self, days: int, sort: str, number: int, hour: float, rh: int | None = None, area: int = _AREA
    ) -> AnyEntry:
        self.weather(days, hour - 0.5)
        self.weather(days, hour + 2, rh=rh)
        how: dict[str, Any] = {"tool": "brush", "area": area // 8 if sort == "stripe" else area}
        if sort == "full":
            self.weather(days + 1, 7)  # while it cures
            how = {"tool": "spray", "area": area, "thinner": 3, "wet_film": [200, 225, 200, 225]}
        when = {"at": self.at(days, hour), "until": self.at(days, hour + 2.5)}
        return self.add("coat", type=sort, number=number, batch=f"SE-10{number}7", ventilation=True, **how, **when)

    def film(self, at: datetime, count: int, mean: int, **fields: Any) -> AnyEntry:
        readings = [round(mean * 0.8 + self.chance.gammavariate(4, mean / 20)) for _n in range(count)]
        readings[2:2] = fields.pop("thin", ())
        return self.add("dft", at=at, readings=readings, instrument="DFT gauge 1", **fields)

    def first_coat(self, *, salty: bool = False, rh: int | None = None) -> AnyEntry:
        self.prepare(salty=salty)
        self.paint(1, "stripe", 1, 8.5)
        coat = self.paint(1, "full", 1, 13, rh)
        self.film(self.at(2, 15), 15, 185, coat=1)
        return coat

    def final_film(self, *, thin: bool = False) -> AnyEntry:
        self.paint(3, "stripe", 2, 8.5)
        self.paint(3, "full", 2, 13)
        sets = []
        for n, (member, (extent, count)) in enumerate(_MEMBERS.items()):
            low = [262, 279] if thin and member == "complex" else []
            where = (
                {"pins": self.pins("0.49/0.71#3", "0.57/0.78#4"), "location": "Fr 52–53, lower brackets"} if low else {}
            )
            sets.append(self.film(self.at(5, 9 + n / 2), count, 395, member=member, extent=extent, thin=low, **where))
        return sets[-1]

    def finish(self, *, salty: bool = False, thin: bool = False, pinholes: bool = False) -> None:
        self.first_coat(salty=salty)
        last, book = self.final_film(thin=thin), self.book
        if thin:
            self.weather(5, 13.5)
            when = {"at": self.at(5, 14), "until": self.at(5, 14.5)}
            self.add("coat", type="touch-up", tool="brush", batch="SE-1027", area=0.5, **when)
            self.add(
                "dft",
                at=self.at(6, 10),
                retest_of=last.id,
                replaces="3 4",
                readings="388 402",
                instrument="DFT gauge 1",
            )
        if pinholes:
            said, picture = "Pinholes over about 0.2 m² at frame 52.", photo("pinholes", (190, 192, 188))
            ncr = self.add(
                "ncr", at=self.at(5, 14), description=said, job="J-21", attachments=picture, pins=self.pins("0.5/0.3")
            )
            book.add("action", at=self.at(5, 15), ncr=ncr.id, description="Abrade to sound paint and touch up.")
            book.add("action", at=self.at(6, 14), ncr=ncr.id, description="Repair seen; no pinholes.", closes=True)
        self.inspect(6, defects=int(thin or pinholes), rechecked=(thin or pinholes) or None)

    def inspect(self, days: int, **found: object) -> None:
        sheet = {
            "attachments": sample_pdf(f"Signed inspection sheet {self.name} {self.at(days, 0):%m-%d}"),
            "signed_sheet": True,
        }
        self.add("inspection", at=self.at(days, 15), result="accepted", verified_by="Yard QA D", **sheet, **found)

    def bare(self, target: str, area: float, **more: object) -> None:
        """After erection, with a power tool."""
        how = {"target": target, "method": "power-tool", "grade": "St 3", "feathered": True, "area": area}
        self.add("surface", at=self.at(0, 8.5), until=self.at(0, 11), stage="erection", oil=False, **how, **more)
        self.add("salt", at=self.at(0, 12), stage="erection", nacl=self.chance.randint(12, 30))

    def joints(self) -> None:
        self.bare("butt", 24)
        for number, days in ((1, 1), (2, 3)):
            self.paint(days, "stripe", number, 8.5, area=24)
            self.paint(days, "full", number, 13, area=24)
            self.film(self.at(days + 1, 15), 8, 205 * number, coat="final" if number == 2 else 1)
        self.inspect(5)

    def repair(self) -> None:
        """Where a staging lug was burnt off."""
        self.bare("damage", 1.5, damage_area=1.5, pins=self.pins("0.28/0.25"), location="Fr 49, 1 m below the deck")
        for number in (1, 2):
            self.paint(number, "touch-up", number, 13, area=2)
        self.film(self.at(3, 15), 4, 410)
        self.inspect(4)


def _under_way(book: Logbook, day: Calendar) -> None:
    thin = Block(book, day, "WBT 1S", "B22", 9)
    thin.first_coat()
    thin.final_film(thin=True)
    damp = Block(book, day, "WBT 1S", "B23", 5).first_coat(rh=88)
    said = "A dehumidifier stopped during the first coat, and humidity reached 88 %."
    book.add("ncr", at=day(4, 16), entry=damp.id, space="WBT 1S", block="B23", description=said)
    Block(book, day, "FPT", "B01", 2).prepare()
    stripe = {"type": "stripe", "number": 1, "tool": "brush", "batch": "SE-1017", "area": 22, "ventilation": True}
    book.add("coat", at=day.before(100), space="FPT", block="B01", **stripe)
    check = partial(book.add, "climate", by=ASSISTANT, instrument="Hygrometer 1")
    for hours, air in ((5, 14.2), (3, 15.8), (0.4, 17.1)):
        typed = check(
            at=day.now - timedelta(hours=hours), space="FPT", block="B01", air_temp=air, rh=61, steel_temp=air
        )
    book.correct(typed.id, reason="The steel temperature was copied from the wrong line.", steel_temp=16.4)
    check(at=day.before(50), space="WBT 1S", block="B23", air_temp=14.0, rh=82, steel_temp=12.5)
    shim = book.add("dft", at=day(3, 16), space="WBT 1S", block="B22", readings="250 251")
    book.void(shim.id, reason="Readings on the calibration shim, logged by mistake.")
