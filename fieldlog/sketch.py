"""Our own sketch of a ballast tank's members, as annex 3 sorts them, for a yard with no drawing at hand.

Pins are stored as places on it, so nothing in it may ever move.
"""

from datetime import UTC

from PIL import Image, ImageDraw, ImageFont

from fieldlog.i18n import _
from fieldlog.records.coating import Dft
from fieldlog.resources import font_file

_SIZE, _INK, _STEEL = (1800, 1200), "#222222", "#dfe4e8"
_WEBS, _STIFFENERS = (520, 1160), (330, 510, 690, 870)
_NAMES = {  # where each is written, and what it points at
    "boundary": ((300, 50), (300, 150)),
    "primary": ((760, 50), (600, 200)),
    "flat": ((1400, 50), (1480, 240)),
    "stiffener": ((260, 1130), (300, 885)),
    "opening": ((760, 1130), (590, 610)),
    "complex": ((1400, 1130), (1350, 1000)),
}


def tank_sketch() -> Image.Image:
    picture = Image.new("RGB", _SIZE, "white")
    draw, font = ImageDraw.Draw(picture), ImageFont.truetype(font_file(), 40)
    draw.rectangle((100, 150, 1700, 1040), "#f6f8f9", _INK, 10)
    for y in _STIFFENERS:
        draw.rectangle((108, y - 14, 1692, y + 14), _STEEL, _INK, 3)
    for x in _WEBS:
        draw.rectangle((x, 158, x + 140, 1032), _STEEL, _INK, 4)
        draw.rounded_rectangle((x + 28, 540, x + 112, 660), 42, "white", _INK, 4)
        for y in _STIFFENERS:
            draw.pieslice((x - 30, y - 30, x + 30, y + 30), 270, 90, "white", _INK, 3)
        for side, foot in ((x, x - 130), (x + 140, x + 270)):
            draw.polygon([(side, 900), (side, 1032), (foot, 1032)], _STEEL, _INK, 4)
    for member, (place, target) in _NAMES.items():
        draw.line((place[0], place[1] + (30 if place[1] < 600 else -30), *target), _INK, 2)
        draw.circle(target, 6, _INK)
        draw.text(place, Dft.specs()["member"].show(member, UTC), _INK, font, "mm")
    draw.text((1790, 1195), _("A sketch, and not this ship."), "#666666", font.font_variant(size=26), "rd")
    return picture
