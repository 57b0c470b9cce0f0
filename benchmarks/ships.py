"""Invented tankers, written through the logbook's own checks, and the same readings as CSV for the baselines."""

import io
import random
from datetime import datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from PIL import Image

from fieldlog.logbook import Desk
from fieldlog.records.coating import MEMBERS

START = datetime(2024, 1, 8, 8, tzinfo=ZoneInfo("Asia/Tokyo"))
BLOCKS, SETS, READINGS, WEATHER = 25, 10, 100, 100  # blocks a space; DFT sets a zone; readings a set; climates a zone


def empty_ship(path: Path) -> Desk:
    particulars = {"gt": 160000, "international": True, "contract_date": "2023-01-10", "ship_type": "oil-tanker"}
    book = Desk.create(path, by="Inspector A", hull=path.stem, material="steel", timezone="Asia/Tokyo", **particulars)
    book.add("person", name="Inspector A", qualification="frosio-3", years=9, expires="2099-01-01")
    book.add("system", name="Epoxy", epoxy=True, ndft=320, max_dft=1800, recoat_min_h=10, recoat_max_h=168)
    book.add("space", name="WBT 1", use="ballast", system="Epoxy", area=BLOCKS * 1000)
    return book


def _photo(chance: random.Random) -> tuple[str, bytes]:
    grain = Image.frombytes("RGB", (200, 150), chance.randbytes(200 * 150 * 3))
    grain.resize((1600, 1200)).save(content := io.BytesIO(), "JPEG")
    return "photo.jpg", content.getvalue()


def _zone(book: Desk, space: str, block: str, number: int) -> list[int]:
    """Returns its film readings. One zone in fifty is too thin."""
    chance, start, where = random.Random(number), START + timedelta(hours=12 * number), {"space": space, "block": block}

    def add(kind: str, hour: float, **fields: object) -> None:
        book.add(kind, at=start + timedelta(hours=hour), **where, **fields)

    for hour in range(WEATHER):
        air = round(chance.uniform(15, 25), 1)
        add("climate", hour, air_temp=air, rh=chance.randint(45, 70), steel_temp=air)
    checks = {
        "edge_radius": 2,
        "weld_grade": "P2",
        "dust_size": 3,
        "dust_quantity": 1,
        "dust_visible": False,
        "oil": False,
    }
    add("surface", 1, stage="secondary", method="blast", grade="Sa 2.5", profile=[50, 60], **checks)
    add("salt", 5, stage="secondary", nacl=chance.randint(5, 40))
    for coat in (1, 2):
        add("coat", 24 * coat, type="stripe", number=coat, tool="brush", area=50, ventilation=True)
        add("coat", 24 * coat + 4, type="full", number=coat, tool="spray", area=1000, ventilation=True, wet_film=[220])
    add("coat", 60, type="touch-up", tool="brush", area=2)
    readings = [round(chance.triangular(270 if number % 50 == 7 else 315, 600, 400)) for _n in range(SETS * READINGS)]
    members = MEMBERS.split()
    for n in range(SETS):
        add("dft", 80 + n / 10, member=members[n % len(members)], extent=10, readings=readings[n::SETS])
    photos = [_photo(chance)] if number % 5 == 0 else []
    add("inspection", 90, stage="final", result="accepted", verified_by="Yard QA", attachments=photos)
    return readings


def build(path: Path, spaces: int) -> None:
    """Beside the logbook goes a CSV file of its film readings."""
    with empty_ship(path) as book, path.with_suffix(".csv").open("w", encoding="utf-8") as table:
        table.write("space,block,dft\n")
        for n in range(spaces):
            space = f"WBT {n + 1}"
            with book.together():
                if n:
                    book.add("space", name=space, use="ballast", system="Epoxy", area=BLOCKS * 1000)
                for block in range(BLOCKS):
                    readings = _zone(book, space, f"B{block + 1}", n * BLOCKS + block)
                    table.writelines(f"{space},B{block + 1},{each}\n" for each in readings)


def logger_file(path: Path, rows: int) -> Path:
    chance, first = random.Random(rows), START.replace(tzinfo=None, year=2021)
    with path.open("w", encoding="utf-8") as file:
        file.write("Date Time,Temp (°C),RH (%),Steel (°C)\n")
        for n in range(rows):
            air, rh = chance.uniform(15, 25), chance.uniform(40, 80)
            file.write(f"{first + timedelta(minutes=n)},{air:.1f},{rh:.1f},{air - 0.5:.1f}\n")
    return path
