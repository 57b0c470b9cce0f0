"""Invented tankers, written through the logbook's own checks, and the same readings as CSV for the baselines."""

import io
import random
from collections.abc import Iterable
from datetime import UTC, datetime, timedelta
from pathlib import Path
from zoneinfo import ZoneInfo

from PIL import Image

from fieldlog.demo.samples import sample_pdf
from fieldlog.logbook import AppLogbook
from fieldlog.records.spaces import MEMBERS

START = datetime(2024, 1, 8, 8, tzinfo=ZoneInfo("Asia/Tokyo"))
BLOCKS, SETS, READINGS, WEATHER = 25, 10, 100, 100  # blocks a space; DFT sets a zone; readings a set; climates a zone
_SHEET = sample_pdf("Signed inspection sheet")


def empty_ship(path: Path) -> AppLogbook:
    particulars = {"gt": 160000, "international": True, "contract_date": "2023-01-10", "ship_type": "oil-tanker"}
    book = AppLogbook.create(
        path, by="Inspector A", hull=path.stem, material="steel", timezone="Asia/Tokyo", **particulars
    )
    book.add("person", name="Inspector A", qualification="frosio-3", years=9, expires="2099-01-01")
    book.add("system", name="Epoxy", epoxy=True, ndft=320, max_dft=1800, recoat_min_h=10, recoat_max_h=168)
    book.add("instrument", name="Gauge 1", calibrated_until="2099-01-01")
    _plan(book, "WBT 1")
    return book


def _plan(book: AppLogbook, space: str) -> None:
    blocks = [f"B{n + 1}" for n in range(BLOCKS)]
    book.add("space", name=space, use="ballast", system="Epoxy", area=BLOCKS * 1000, blocks=blocks)


def _photo(chance: random.Random) -> tuple[str, bytes]:
    grain = Image.frombytes("RGB", (200, 150), chance.randbytes(200 * 150 * 3))
    grain.resize((1600, 1200)).save(content := io.BytesIO(), "JPEG")
    return "photo.jpg", content.getvalue()


class _Zone:
    def __init__(self, book: AppLogbook, number: int, **where: str) -> None:
        self.book, self.where = book, where
        self.chance, self.start = random.Random(number), START + timedelta(hours=12 * number)

    def add(self, kind: str, hour: float, **fields: object) -> None:
        self.book.add(kind, at=self.start + timedelta(hours=hour), **self.where, **fields)

    def weather(self, hours: Iterable[int]) -> None:
        for hour in hours:
            air = round(self.chance.uniform(15, 25), 1)
            self.add("climate", hour, air_temp=air, rh=self.chance.randint(45, 70), steel_temp=air)

    def coat(self, hour: float, **fields: object) -> None:
        self.add("coat", hour, until=self.start + timedelta(hours=hour + 2), batch="E-1", ventilation=True, **fields)

    def paint(self, stage: str, area: int) -> None:
        self.add("salt", 5, stage=stage, nacl=self.chance.randint(5, 40))
        for coat in (1, 2):
            self.coat(24 * coat, type="stripe", number=coat, tool="brush", area=area // 20)
            self.coat(24 * coat + 4, type="full", number=coat, tool="spray", area=area, wet_film=[220])
        self.add("dft", 45, coat=1, readings=[170, 185, 190])

    def inspect(self, attachment: tuple[str, bytes]) -> None:
        self.add("inspection", 90, result="accepted", verified_by="Yard QA", attachments=attachment, signed_sheet=True)


def _zone(book: AppLogbook, space: str, block: str, number: int) -> list[int]:
    """Returns its final film readings. One zone in fifty is too thin."""
    zone, members = _Zone(book, number, space=space, block=block), MEMBERS.split()
    zone.weather(range(WEATHER))
    checks = {"edge_radius": 2, "weld_grade": "P2", "dust_size": 3, "dust_quantity": 1, "oil": False}
    zone.add("surface", 1, stage="secondary", method="blast", grade="Sa 2.5", profile=[50, 60], **checks)
    zone.paint("secondary", 1000)
    zone.coat(60, type="touch-up", tool="brush", area=2)
    thinnest = 270 if number % 50 == 7 else 315
    readings = [round(zone.chance.triangular(thinnest, 600, 400)) for _n in range(SETS * READINGS)]
    for n in range(SETS):
        member = members[n % len(members)]
        zone.add("dft", 80 + n / 10, member=member, extent=10, readings=readings[n::SETS], instrument="Gauge 1")
    zone.inspect(_photo(zone.chance) if number % 5 == 0 else _SHEET)
    return readings


def _joints(book: AppLogbook, space: str, number: int) -> None:
    zone = _Zone(book, number + 10, space=space)
    zone.weather((24, 28, 32, 48, 52, 56))
    zone.add("surface", 1, stage="erection", target="butt", method="power-tool", grade="St 3", area=40, feathered=True)
    zone.paint("erection", 40)
    zone.add("dft", 80, readings=[380] * 8, instrument="Gauge 1")
    zone.inspect(_SHEET)


def build(path: Path, spaces: int) -> None:
    """Beside the logbook goes a CSV file of its film readings."""
    with empty_ship(path) as book, path.with_suffix(".csv").open("w", encoding="utf-8") as table:
        table.write("space,block,dft\n")
        for n in range(spaces):
            space = f"WBT {n + 1}"
            with book.together():
                if n:
                    _plan(book, space)
                for block in range(BLOCKS):
                    readings = _zone(book, space, f"B{block + 1}", n * BLOCKS + block)
                    table.writelines(f"{space},B{block + 1},{each}\n" for each in readings)
                _joints(book, space, (n + 1) * BLOCKS)


def logger_file(path: Path, rows: int) -> Path:
    chance, first = random.Random(rows), START.replace(tzinfo=None, year=2021)
    with path.open("w", encoding="utf-8") as file:
        file.write("Date Time,Temp (°C),RH (%),Steel (°C)\n")
        for n in range(rows):
            air, rh = chance.uniform(15, 25), chance.uniform(40, 80)
            file.write(f"{first + timedelta(minutes=n)},{air:.1f},{rh:.1f},{air - 0.5:.1f}\n")
    return path


def weather_file(path: Path, columns: int, size: int = 135_000) -> Path:
    """As a weather office gives it: several header rows, and flags beside each of many quantities."""
    others = [f"{name} {n} (mm)" for n in range(columns // 6) for name in ("Rain", "Snow")]
    titles = [each for each in ("Temperature (°C)", "Humidity (%)", *others) for _n in range(3)][: columns - 1]
    lines = [["Downloaded: 2026-01-01"], [], ["", *["Harbour"] * len(titles)], ["Time", *titles]]
    lines.append(["", *(("", "Quality", "Flag")[n % 3] for n in range(len(titles)))])
    for hour in range(size // (3 * columns + 16)):
        figures = ((f"{15 + (hour + n) % 20}.5", "8", "1")[n % 3] for n in range(len(titles)))
        lines.append([f"{datetime(2023, 1, 1, tzinfo=UTC) + timedelta(hours=hour):%Y/%m/%d %H:%M}", *figures])
    path.write_text("".join(",".join(line) + "\n" for line in lines), "utf-8")
    return path
