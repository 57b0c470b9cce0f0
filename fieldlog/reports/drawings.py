"""A drawing in a report, with its pins. Each shows its verdict by its shape, and is numbered if it has a number."""

from collections.abc import Mapping

from PIL import ImageDraw, ImageFont

from fieldlog.errors import InputError
from fieldlog.logbook.reading.pins import DrawingView, Marker, picture_of
from fieldlog.reports.report import Report
from fieldlog.reports.typesetting import printed
from fieldlog.resources import font_file
from fieldlog.rules import Verdict

_PIXELS = 2000
_SHAPES = {  # sides, turn, colour
    Verdict.PASS: (24, 0, "#14702f"),
    Verdict.WARN: (3, 0, "#ffc933"),
    Verdict.OPEN: (4, 45, "#4a4fb5"),
    Verdict.FAIL: (4, 0, "#c01818"),
}


def pinned_drawing(report: Report, view: DrawingView, numbers: Mapping[Marker, int], height: int) -> None:
    """`height` is the most that it takes, in mm."""
    pdf = report.pdf
    try:
        picture = picture_of(report.repository, view, _PIXELS)
    except InputError as error:
        pdf.flag(str(error))
        return
    draw, radius = ImageDraw.Draw(picture), max(picture.width, picture.height * 178 // height) // 85 + 1
    font = ImageFont.truetype(font_file("bold"), radius * 1.7)
    for marker in view.markers:
        x, y = float(marker.pin.x) * picture.width, float(marker.pin.y) * picture.height
        sides, turn, colour = _SHAPES[marker.verdict]
        draw.regular_polygon((x, y, radius), sides, turn, colour, "black", max(1, radius // 10))
    for marker in view.markers:  # no shape may hide a number
        x, y = float(marker.pin.x) * picture.width, float(marker.pin.y) * picture.height
        if number := numbers.get(marker):
            side, anchor = (-1, "rm") if marker.pin.x > 0.9 else (1, "lm")
            place = x + side * radius * 1.1, min(max(y, radius), picture.height - radius)
            draw.text(place, str(number), "black", font, anchor, stroke_width=radius // 4, stroke_fill="white")
    picture.save(path := pdf.new_file(".jpg"), quality=85)
    text, aspect = printed(view.title(report.ledger)), picture.width / picture.height
    pdf.add("scan", height // 4 + pdf.weight(path.name), file=path.name, text=text, aspect=aspect, height=height)
