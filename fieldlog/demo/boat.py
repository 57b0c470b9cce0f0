"""An invented FRP boat that is ready for delivery, with the failures that it had on the way."""

import math
import random
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from fieldlog.demo.samples import ZONE, Calendar, file_documents, photo, plan
from fieldlog.logbook import AppLogbook, Logbook
from fieldlog.records import AnyEntry

SUPERVISOR, SURVEYOR = "Supervisor A", "Surveyor C"
_DAY = "M450 R580 M450 R580 M450"  # 1.35 kg of mat and 1.16 kg of roving cloth to the m², and 4.6 mm
_PLIES = " / ".join([_DAY] * 3)
_PARTS = {"bottom shell": (36, "Bay 1", 40), "side shell": (31, "Bay 1", 34), "upper deck": (24, "Bay 2", 28)}
_COLD_DAY, _BUCKETS = 23, 10


def build(path: Path, now: datetime) -> Logbook:
    day, chance = Calendar(now), random.Random(1)
    book = AppLogbook.create(
        path,
        by=SUPERVISOR,
        hull="DEMO-F1",
        name="Invented Patrol Boat",
        yard="Invented Boatyard",
        material="frp",
        timezone=ZONE,
        ship_type="patrol",
        length=16,
        breadth=4.2,
        depth=2,
        draught=1.1,
        speed=18,
        service="coastal",
        international=False,
        sandwich_bulkheads=False,
        frp_fuel_tanks=False,
        note="Every name and figure in this logbook is invented.",
    )
    with book.together():
        _stores(book, day)
        _climate(book, day, chance)
        for part, (start, place, area) in _PARTS.items():
            _laminate(book, day, part, start, place, area)
        _tests(book, day, chance)
        _completion(book, day)
    return book


def _stores(book: Logbook, day: Calendar) -> None:
    book.add("person", at=day(45), name=SUPERVISOR, role="Laminating supervisor", years=12)
    for n, (part, (_start, _place, area)) in enumerate(_PARTS.items(), 1):
        book.add("schedule", at=day(44), part=part, members=part, plies=_PLIES, area=area, drawing=f"SAMPLE-L-{n}")

    def lot(code: str, material: str, product: str, kg: int, approval: str = "", **more: object) -> None:
        approved = {"certificate": f"SAMPLE-{approval}", "certificate_expires": day(-400).date()} if approval else {}
        fields = {"code": code, "material": material, "product": f"Sample {product}", "quantity": kg, **approved}
        book.add("lot", at=day(42), maker="Invented Materials", **fields, **more)

    dose = {"hardener_min": 0.8, "hardener_max": 2, "pot_life_min": 35, "expires": day(-90).date()}
    lot("UP-2401", "resin", "polyester", 1000, "R-1", wax_free=True, **dose)
    lot("UP-2402", "resin", "polyester", 600, "R-1", wax_free=True, **dose)
    lot("GC-31", "gelcoat", "gelcoat", 80, "R-2", **dose)
    lot("H-77", "hardener", "peroxide", 25, expires=day(-21).date())
    lot("M450-18", "mat", "mat", 480, "G-1", areal_weight=450)
    lot("R580-05", "roving-cloth", "cloth", 400, "G-2", areal_weight=580)
    room = {"witness": SURVEYOR, "room": "Test room", "room_temp": 21, "room_rh": 62}
    book.add("material-test", at=day(41), lot="UP-2401", tested="viscosity", results="3.4 3.6", **room)


def _climate(book: Logbook, day: Calendar, chance: random.Random) -> None:
    def reading(place: str, at: datetime, chill: float = 0) -> None:
        air = round(20 + 2 * math.sin((at.hour - 9) / 3.8) + chance.uniform(-0.6, 0.6) - chill, 1)
        book.add("shop", at=at, place=place, air_temp=air, rh=round(90 - air + chance.uniform(-4, 4)))

    for place in ("Bay 1", "Bay 2"):
        for days in range(38, 13, -1):
            for hour in (7, 9, 11, 13, 15, 17):
                reading(place, day(days, hour), 6.4 * (place == "Bay 2" and days == _COLD_DAY and hour < 10))
        for hours in range(8, -1, -1):
            reading(place, day.before(hours * 60 + 10))


def _lay_up(book: Logbook, part: str, place: str, area: int, begun: datetime) -> AnyEntry:
    """Opened, given its buckets one by one, and finished."""
    resin, kg = "UP-2402" if part == "upper deck" else "UP-2401", round(area * 4.3 / _BUCKETS, 1)
    seams = {"lots": "M450-18, R580-05", "overlap_mm": 60, "stagger_mm": 150}
    layup = book.add("layup", at=begun, part=part, place=place, plies=_DAY, area=area, **seams)
    bucket = partial(book.add, "mix", layup=layup.id, resin=resin, lots="H-77", resin_kg=kg)
    for n in range(_BUCKETS):
        bucket(at=begun + timedelta(minutes=20 * n), hardener_g=round(kg * 12))
    if part == "side shell" and len(book.entries("layup")) == 6:
        wrong = bucket(at=begun + timedelta(minutes=57), hardener_g=round(kg * 24))
        book.correct(wrong.id, reason="Dosed twice, and binned.", discarded=True)
    return book.correct(layup.id, reason="Completed", until=begun + timedelta(hours=3.5), resin_kg=round(area * 4.3))


def _laminate(book: Logbook, day: Calendar, part: str, start: int, place: str, area: int) -> None:
    at, kg = day(start + 1, 13), round(area * 0.65)
    gun = book.add("mix", at=at, resin="GC-31", lots="H-77", resin_kg=kg, hardener_g=kg * 15, metered=True)
    sprayed = {"method": "gelcoat", "area": area, "mixes": gun.record.called}
    book.add("layup", at=at, until=day(start + 1, 14), part=part, place=place, **sprayed)
    for n in range(3):
        layup = _lay_up(book, part, place, area, day(start - n, 9))
        if start - n == _COLD_DAY:
            said, picture = "The heater tripped overnight; work began below 15 °C.", photo("deck", (200, 190, 130))
            drawing = book.add("drawing", at=day(44), part=part, title="Deck plan", file=plan("Deck plan", range(13)))
            where = {"part": part, "pins": f"{drawing.id}@0.7/0.4", "location": "Fr 8–9, port"}
            ncr = book.add("ncr", at=day(start - n, 13), entry=layup.id, description=said, attachments=picture, **where)
            done = "Held at 22 °C for a day. Barcol hardness 46 over the whole area; accepted by the surveyor."
            book.add("action", at=day(start - n - 1, 8), ncr=ncr.id, description=done, closes=True)
    weights = {"crucible_g": 24.8, "with_sample_g": 29.8, "after_burn_g": 26.66}
    book.add("glass-content", at=day(start - 4), part=part, reinforcement="mixed", target=36.8, **weights)
    book.add("hardness", at=day(start - 4, 10), part=part, barcol="44 46 45 47 45", demoulded=True, supported=True)


def _tests(book: Logbook, day: Calendar, chance: random.Random) -> None:
    def specimens(mean: float, count: int = 5, places: int = 0) -> list[str]:
        return [f"{chance.gauss(mean, mean / 40):.{places}f}" for _n in range(count)]

    for stage, days in (("material", 39), ("strength", 12)):
        book.add(
            "laminate-test",
            at=day(days, 10),
            stage=stage,
            part="bottom shell",
            stands_for="bottom-shell, side-shell, upper-deck",
            plies=_PLIES,
            lots="UP-2401, M450-18, R580-05",
            tensile=specimens(142),
            tensile_modulus=specimens(10400),
            flexural=specimens(205),
            flexural_modulus=specimens(9100),
            barcol=specimens(47, 10),
            glass_content=specimens(37, places=1),
            thickness=specimens(13.7, places=2),
            witness=SURVEYOR,
            room="Test room",
            room_temp=21,
            room_rh=62,
            machine="Sample 50 kN universal tester",
            moulded_on=day(days + 3 if stage == "material" else 34).date(),
            moulding="Hand lay-up at 20 °C and 70 %",
            additives="Sample peroxide, 1.2 %",
            filler="None",
            sampling="Sawn lengthwise, 60 mm clear of the edges",
            specimens="Dumb-bell 25 mm wide; strip 30 × 280 mm",
            taken_from="Cut-out for the sea chest" if stage == "strength" else None,
        )


def _completion(book: Logbook, day: Calendar) -> None:
    mixing = partial(book.add, "mix", resin="UP-2402", lots="H-77")
    mix = mixing(at=day(16), code="J-1", resin_kg=6, hardener_g=720)
    book.correct(mix.id, reason="One zero too many; the weighing sheet says 72 g.", hardener_g=72)
    mixing(at=day(15), code="J-2", resin_kg=28, hardener_g=340)
    face = {"face": "waxed", "sanded_mm": 0.5, "face_ply": "mat", "degreased": True}
    bond = partial(book.add, "bond", place="Bay 1", lots="M450-18", method="glass", joint="T", **face)
    bond(
        at=day(16), until=day(16, 9.5), part="bottom shell", member="primary", mixes="J-1", thickness=8, overlap_mm=130
    )
    bond(at=day(15), until=day(15, 9.5), part="upper deck", member="deck", mixes="J-2", thickness=13.7, overlap_mm=225)
    measure = partial(book.add, "measurement", at=day(14))
    measure(item="bottom-shell", part="bottom shell", spacing=0.5, value="13.6 13.9 13.7")
    measure(item="side-shell", part="side shell", spacing=0.5, value="13.5 13.8")
    measure(item="keel-thickness", part="keel", value="17.2 17.6")
    measure(item="gelcoat", part="side shell", value="0.45 0.5 0.62")
    measure(item="door-sill", part="deckhouse", value=390)
    visits = {"material-test": 39, "moulding": 35, "joining": 15, "outside-parts": 13, "strength-test": 12}
    for point, days in {**visits, "tightness-test": 8, "sea-trial": 3}.items():
        book.add("attendance", at=day(days, 10), point=point, result="accepted", surveyor=SURVEYOR)
    file_documents(book, day(44))
    for missing in book.status().blockers:
        if missing.kind == "confirmation":
            book.add("confirmation", at=day(43), result="met", **missing.fields)
