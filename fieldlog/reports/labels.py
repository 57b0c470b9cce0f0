"""QR labels for lots, mixes, parts and zones: an A4 sheet of 3 × 8, or single pictures."""

from contextlib import ExitStack
from functools import cache
from pathlib import Path

import qrcode
from PIL import Image, ImageDraw, ImageFont

from fieldlog.errors import InputError
from fieldlog.files import safe_name, whole_file
from fieldlog.i18n import _
from fieldlog.reports import TITLES, Request
from fieldlog.reports.report import Report
from fieldlog.reports.stickers import Sticker, chosen
from fieldlog.reports.typesetting import drawable, typeset
from fieldlog.resources import font_file
from fieldlog.rules.ledger import Ledger

_WIDTH, _HEIGHT, _MARGIN = 1050, 555, 36  # pixels, for 70 × 37 mm


@cache
def _font(weight: str, size: int) -> ImageFont.FreeTypeFont:
    return ImageFont.truetype(font_file(weight), size)


def _wrapped(text: str, font: ImageFont.FreeTypeFont, width: int) -> list[str]:
    lines = [""]
    for char in drawable(text, fallback=False):
        if font.getlength(lines[-1] + char) > width:
            head, _gap, tail = lines[-1].rpartition(" ")
            lines[-1:] = [head, tail] if head else [tail, ""]
        lines[-1] += char
    return lines


def _picture(sticker: Sticker, ledger: Ledger) -> Image.Image:
    code = qrcode.QRCode(border=2)
    try:
        code.add_data(sticker.label.code(ledger.ship_entry))
        side = len(code.get_matrix())
    except (ValueError, qrcode.exceptions.DataOverflowError):
        raise InputError(_("“{name}” is too long for a label.", name=sticker.name[:60])) from None
    code.box_size = (_HEIGHT - 3 * _MARGIN) // side
    square, picture = code.make_image().get_image(), Image.new("L", (_WIDTH, _HEIGHT), 255)
    picture.paste(square, (_MARGIN, (_HEIGHT - square.height) // 2))
    left = _MARGIN + square.width + 12
    texts = [(f"{ledger.ship.hull} · {sticker.heading}", "regular", 40), (sticker.name, "bold", 76)]
    texts += ((line, "regular", 42) for line in sticker.lines)
    for scale in (1, 0.85, 0.7, 0.55, 0.4, 0.25):  # the largest at which it all fits
        fonts = [(text, _font(weight, round(size * scale))) for text, weight, size in texts]
        lines = [(line, font) for text, font in fonts for line in _wrapped(text, font, _WIDTH - left - _MARGIN)]
        if (height := sum(font.size * 1.3 for _line, font in lines)) <= _HEIGHT - 2 * _MARGIN:
            break
    draw, top = ImageDraw.Draw(picture), max(0, (_HEIGHT - height) / 2 - 8)
    for line, font in lines:
        draw.text((left, top), line, font=font)
        top += font.size * 1.3
    return picture


def write(report: Report, wanted: Request, out: Path) -> list[Path]:
    ledger, suffix = report.ledger, "" if out.is_dir() else out.suffix.lower()
    if not (stickers := chosen(ledger, wanted)):
        raise InputError(_("There is no lot, mix, part or zone to label."))
    if suffix == ".pdf":
        paths = [report.pdf.new_file(".png") for _each in stickers]
        for done, (sticker, path) in enumerate(zip(stickers, paths, strict=True)):
            _picture(sticker, ledger).save(path)
            report.advance(0, 90, done, len(paths))
        data = {"title": _(TITLES["labels"]), "files": [each.name for each in paths]}
        with whole_file(out) as scratch:
            typeset("labels.typ", {scratch: data}, report.pdf.folder)
        return [out]
    if suffix == ".png" and len(stickers) > 1:
        raise InputError(_("A PNG holds one label, and there are {count}. Name one with --only.", count=len(stickers)))
    if suffix not in ("", ".png"):
        raise InputError(_("Labels go to a .pdf sheet, one .png, or a folder."))
    if not suffix:
        out.mkdir(exist_ok=True)
    paths = [
        out if suffix else out / f"{n:03}-{each.label.kind}-{safe_name(each.name)}.png"
        for n, each in enumerate(stickers, 1)
    ]
    with ExitStack() as stack:
        for sticker, path in zip(stickers, paths, strict=True):
            _picture(sticker, ledger).save(stack.enter_context(whole_file(path)), "PNG", dpi=(381, 381))
    return paths
