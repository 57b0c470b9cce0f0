"""What both demo ships share: a calendar, and made-up papers and photos that say so."""

import io
import random
from datetime import datetime, timedelta
from zoneinfo import ZoneInfo

from PIL import Image, ImageDraw

from fieldlog.logbook import Logbook

ZONE = "Asia/Tokyo"


class Calendar:
    def __init__(self, now: datetime) -> None:
        self.now = now.astimezone(ZoneInfo(ZONE)).replace(second=0, microsecond=0)

    def __call__(self, days_ago: int, hour: float = 9) -> datetime:
        return self.now.replace(hour=0, minute=0) + timedelta(days=-days_ago, hours=hour)

    def before(self, minutes: float) -> datetime:
        return self.now - timedelta(minutes=minutes)


def sample_pdf(title: str) -> tuple[str, bytes]:
    page = Image.new("L", (827, 585), 255)
    draw = ImageDraw.Draw(page)
    draw.rectangle((30, 30, 797, 555), outline=0, width=2)
    draw.text((60, 60), title.replace("–", "-"), font_size=24)
    draw.text((60, 105), "An invented sample. It stands for a real document and states nothing.", font_size=16)
    draw.ellipse((580, 400, 760, 520), outline=90, width=4)
    draw.text((670, 460), "SAMPLE", font_size=28, fill=90, anchor="mm")
    page.save(content := io.BytesIO(), "PDF", resolution=100)
    return "".join(char if char.isalnum() else "-" for char in title.lower()) + ".pdf", content.getvalue()


def photo(name: str, colour: tuple[int, int, int]) -> tuple[str, bytes]:
    picture, chance = Image.new("RGB", (800, 600), colour), random.Random(name)
    draw = ImageDraw.Draw(picture)
    draw.rectangle((0, 380, 800, 410), fill=tuple(each - 40 for each in colour))
    for _spot in range(14):
        draw.circle((chance.gauss(400, 45), chance.gauss(270, 35)), chance.uniform(2, 6), fill=(90, 60, 40))
    draw.ellipse((270, 160, 530, 380), outline=(230, 40, 40), width=5)
    draw.text((20, 550), "An invented picture", font_size=28, fill=(20, 20, 20))
    picture.save(content := io.BytesIO(), "JPEG")
    return f"{name}.jpg", content.getvalue()


def file_documents(book: Logbook, at: datetime, *, but: str = "") -> None:
    """File a sample for each document that the checklist asks for."""
    status = book.status()
    for missing in (*status.blockers, *status.advice):
        if missing.kind == "document" and missing.fields["category"] != but:
            category, *whose = missing.fields.values()
            title = " ".join([category.replace("-", " ").capitalize(), *whose])
            book.add("document", at=at, title=title, file=sample_pdf(title), **missing.fields)


def plan(title: str, frames: range) -> tuple[str, bytes]:
    """An inboard profile: frames, longitudinals and manholes."""
    picture = Image.new("L", (1680, 1000), 255)
    draw, pitch = ImageDraw.Draw(picture), 1480 // (len(frames) - 1)
    draw.rectangle((100, 120, 100 + pitch * (len(frames) - 1), 820), outline=0, width=6)
    for y in range(220, 820, 100):
        draw.line((100, y, 100 + pitch * (len(frames) - 1), y), fill=130, width=2)
    for n, frame in enumerate(frames):
        draw.line((x := 100 + n * pitch, 120, x, 820), fill=0, width=5 if n % 3 == 0 else 1)
        draw.text((x, 850), f"Fr {frame}", font_size=24, anchor="mm")
        if n % 3 == 1:
            draw.ellipse((x + 30, 430, x + pitch - 30, 510), outline=0, width=3)
    draw.text((100, 40), title, font_size=40)
    draw.text((100, 920), "An invented drawing. Not to scale.", font_size=28)
    picture.save(content := io.BytesIO(), "PNG", optimize=True)
    return f"{title.replace(' ', '-')}.png", content.getvalue()
