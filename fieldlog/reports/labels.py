"""QR labels for lots, mixes, parts and zones: an A4 sheet of 3 × 8, or single pictures."""

from collections.abc import Iterator
from contextlib import ExitStack
from functools import cache
from pathlib import Path
from typing import NamedTuple

import qrcode
from PIL import Image, ImageDraw, ImageFont

from fieldlog.errors import InputError
from fieldlog.files import safe_name, whole_file
from fieldlog.i18n import _
from fieldlog.records import shown
from fieldlog.records.labels import LABELLED, Label
from fieldlog.records.laminating import Lot, Mix
from fieldlog.records.names import key, suggest
from fieldlog.records.spaces import Space, zone_name
from fieldlog.reports import TITLES, Request
from fieldlog.reports.dossier import Dossier
from fieldlog.reports.typesetting import drawable, typeset
from fieldlog.resources import font_file
from fieldlog.rules.coating.zones import zones_of
from fieldlog.rules.laminating.trace import mouldings
from fieldlog.rules.ledger import Ledger

_WIDTH, _HEIGHT, _MARGIN = 1050, 555, 36  # pixels, for 70 × 37 mm


class Sticker(NamedTuple):
    label: Label
    heading: str
    lines: list[str]

    @property
    def name(self) -> str:
        return zone_name(self.label.name, self.label.block)


def _stickers(ledger: Ledger) -> Iterator[Sticker]:
    for lot in (each.record for each in ledger.all(Lot)):
        expires = lot.expires and f"{lot.label('expires')} {lot.expires}"
        lines = (shown(lot, "material", ledger.zone), lot.product, expires)
        yield Sticker(Label("lot", lot.code), _("Lot"), [str(each) for each in lines if each])
    for mix in (each.record for each in ledger.all(Mix)):
        yield Sticker(Label("mix", mix.code), _(mix.heading), [f"{mix.resin}, {mix.resin_kg} kg", ledger.time(mix.at)])
    for part in {key(each.record.part): each.record.part for each in mouldings(ledger)}.values():
        yield Sticker(Label("part", part), _("Part"), [])
    for space in {key(each.record.name): each.record for each in ledger.all(Space)}.values():
        for zone in zones_of(ledger, space):
            yield Sticker(Label("zone", space.name, zone.block), _("Zone"), [space.system or ""])


def _chosen(stickers: list[Sticker], wanted: Request) -> list[Sticker]:
    known = [*LABELLED, *(name for each in stickers for name in (each.label.name, each.name))]
    if unknown := [name for name in wanted.only if key(name) not in map(key, known)]:
        raise InputError(_("There is no label for “{name}”.", name=unknown[0]) + " " + suggest(unknown[0], known))
    only = set(map(key, wanted.only))
    if wanted.space:
        stickers = [
            each for each in stickers if each.label.kind == "zone" and key(each.label.name) == key(wanted.space)
        ]
    if wanted.block:
        stickers = [each for each in stickers if key(each.label.block) == key(wanted.block)]
    return [each for each in stickers if not only or only & {each.label.kind, key(each.label.name), key(each.name)}]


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


def write(dossier: Dossier, wanted: Request, out: Path) -> list[Path]:
    ledger, suffix = dossier.ledger, "" if out.is_dir() else out.suffix.lower()
    if not (stickers := _chosen(list(_stickers(ledger)), wanted)):
        raise InputError(_("There is no lot, mix, part or zone to label."))
    if suffix == ".pdf":
        paths = [dossier.paper.new_file(".png") for _each in stickers]
        for done, (sticker, path) in enumerate(zip(stickers, paths, strict=True)):
            _picture(sticker, ledger).save(path)
            dossier.report(0, 90, done, len(paths))
        data = {"title": _(TITLES["labels"]), "files": [each.name for each in paths]}
        with whole_file(out) as scratch:
            typeset("labels.typ", {scratch: data}, dossier.paper.folder)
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
