"""An invented FRP boat that is ready for delivery, with the failures that it had on the way."""

import math
import random
from datetime import datetime, timedelta
from functools import partial
from pathlib import Path

from fieldlog.demo.props import ZONE, Calendar, file_documents, photo
from fieldlog.logbook import Desk, Logbook

SUPERVISOR, SURVEYOR = "Supervisor A", "Surveyor C"
_PLIES = "M450 R580 M450 R580 M450"  # 1.35 kg of mat and 1.16 kg of roving cloth to the m²
_PARTS = {"bottom shell": (36, "Bay 1", 40), "side shell": (31, "Bay 1", 34), "upper deck": (24, "Bay 2", 28)}
_COLD_DAY = 23


def build(path: Path, now: datetime) -> Logbook:
    day, chance = Calendar(now), random.Random(1)
    book = Desk.create(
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
    book.add("person", at=day(45), name=SUPERVISOR, role="Laminating supervisor")
    lot = partial(book.add, "lot", at=day(42), maker="Invented Materials")
    dose = {"hardener_min": 0.8, "hardener_max": 2, "pot_life_min": 35, "expires": day(-90).date()}
    for code in ("UP-2401", "UP-2402"):
        lot(code=code, material="resin", product="Sample polyester", certificate="SAMPLE-R-1", quantity=600, **dose)
    lot(code="H-77", material="hardener", product="Sample peroxide", expires=day(-21).date())
    lot(code="M450-18", material="mat", product="Sample mat", certificate="SAMPLE-G-1", areal_weight=450)
    lot(code="R580-05", material="roving-cloth", product="Sample cloth", certificate="SAMPLE-G-2", areal_weight=580)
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


def _laminate(book: Logbook, day: Calendar, part: str, start: int, place: str, area: int) -> None:
    resin = "UP-2402" if part == "upper deck" else "UP-2401"
    for n in range(3):
        begun, codes = day(start - n, 9), []
        for batch in range(5):
            codes.append(f"{part[0].upper()}{n + 1}-{batch + 1}")
            at, kg = begun + timedelta(minutes=40 * batch), round(area * 4.3 / 5, 1)
            weights = {"resin_kg": kg, "hardener_g": round(kg * 12), "used_at": at + timedelta(minutes=28)}
            book.add("mix", at=at, code=codes[-1], resin=resin, lots="H-77", **weights)
        layup = book.add(
            "layup",
            at=begun,
            until=begun + timedelta(hours=3.5),
            part=part,
            place=place,
            plies=_PLIES,
            area=area,
            mat_kg=round(area * 1.35, 1),
            roving_kg=round(area * 1.16, 1),
            resin_kg=round(area * 4.3, 1),
            mixes=codes,
            lots="M450-18, R580-05",
            overlap_mm=60,
            stagger_mm=150,
            complete=n == 2,
        )
        if start - n == _COLD_DAY:
            said, picture = "The heater tripped overnight; work began below 15 °C.", photo("deck", (200, 190, 130))
            ncr = book.add(
                "ncr", at=day(start - n, 13), entry=layup.id, part=part, description=said, attachments=picture
            )
            done = "Held at 22 °C for a day. Barcol hardness 46 over the whole area; accepted by the surveyor."
            book.add("action", at=day(start - n - 1, 8), ncr=ncr.id, description=done, closes=True)
    weights = {"crucible_g": 24.8, "with_sample_g": 29.8, "after_burn_g": 26.66}
    book.add("glass-content", at=day(start - 4), part=part, reinforcement="mixed", target=36.8, **weights)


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
            thickness=specimens(4.6, places=2),
            witness=SURVEYOR,
            room="Test room",
            room_temp=21,
            room_rh=62,
            machine="Sample 50 kN universal tester",
            moulded_on=day(days + 3 if stage == "material" else 34).date(),
            moulding="Hand lay-up at 20 °C and 70 %",
            additives="Sample peroxide, 1.2 %",
            filler="None",
            sampling="Sawn lengthwise, 30 mm clear of the edges",
            specimens="Dumb-bell 25 mm wide; strip 25 × 100 mm",
            taken_from="Cut-out for the sea chest" if stage == "strength" else None,
        )


def _completion(book: Logbook, day: Calendar) -> None:
    mix = book.add("mix", at=day(16), code="J-1", resin="UP-2402", lots="H-77", resin_kg=6, hardener_g=720)
    book.correct(mix.id, reason="One zero too many; the weighing sheet says 72 g.", hardener_g=72)
    joint = {"method": "glass", "joint": "T", "member": "primary", "face": "waxed", "face_ply": "mat"}
    sizes = {"sanded_mm": 0.5, "thickness": 8, "overlap_mm": 130}
    book.add("bond", at=day(16), part="bulkhead 3", place="Bay 1", mixes="J-1", lots="M450-18", **joint, **sizes)
    measure = partial(book.add, "measurement", at=day(14))
    measure(item="bottom-shell", part="bottom shell", spacing=0.5, value="13.6 13.9 13.7")
    measure(item="side-shell", part="side shell", spacing=0.5, value="13.5 13.8")
    measure(item="keel-thickness", part="keel", value="17.2 17.6")
    measure(item="gelcoat", part="side shell", value="0.45 0.5 0.62")
    measure(item="door-sill", part="deckhouse", value=390)
    visits = {"material-test": 39, "moulding": 35, "joining": 16, "outside-parts": 13, "strength-test": 12}
    for point, days in {**visits, "tightness-test": 8, "sea-trial": 3}.items():
        book.add("attendance", at=day(days, 10), point=point, result="accepted", surveyor=SURVEYOR)
    file_documents(book, day(44))
    for missing in book.status().blockers:
        if missing.kind == "confirmation":
            book.add("confirmation", at=day(43), result="met", **missing.fields)
