"""Opening photos, scans and drawings as phones, scanners and CAD programs write them."""

import io
import threading
import warnings
from collections.abc import Iterator
from contextlib import closing, contextmanager
from itertools import islice
from math import ceil

from PIL import Image, ImageOps, ImageSequence

from fieldlog.i18n import _

PDFIUM = threading.Lock()  # it is not safe on two threads


@contextmanager
def opened(content: bytes) -> Iterator[Image.Image]:
    if content[4:8] == b"ftyp":
        from pi_heif import register_heif_opener

        register_heif_opener()
    with warnings.catch_warnings(action="ignore"), Image.open(io.BytesIO(content)) as image:
        yield image


def _in_eight_bits(picture: Image.Image) -> Image.Image:
    """Pillow clips deeper greys, which makes all of a scan white."""
    if not picture.mode.startswith(("I", "F")):
        return picture
    deep = picture if picture.mode == "F" else picture.convert("I").convert("F")
    lightest = max(each for each in deep.getextrema() if not isinstance(each, tuple))
    white = next((full for bits in (1, 8, 10, 12, 14, 16) if lightest <= (full := 2**bits - 1)), lightest)
    return deep.point(lambda value: value * (255 / white)).convert("L")


def pages(content: bytes, pixels: int, least: float = 1) -> Iterator[Image.Image]:
    """Upright, on white, and at most `pixels` each way. Only a TIFF has several.

    A JPEG may come at the share `least` of that size, if it can be decoded so and need not be resampled.
    """
    with opened(content) as image:
        scale = least * pixels / max(image.size)
        image.draft("RGB", (ceil(image.width * scale), ceil(image.height * scale)))
        for frame in ImageSequence.Iterator(image) if image.format == "TIFF" else [image]:
            upright = _in_eight_bits(ImageOps.exif_transpose(frame))
            if (mode := "RGBA" if upright.has_transparency_data else "RGB") != upright.mode:
                upright = upright.convert(mode)
            upright.thumbnail((pixels, pixels), Image.Resampling.HAMMING, reducing_gap=1.2)
            white = upright.mode == "RGBA" and Image.new("RGBA", upright.size, "white")
            yield Image.alpha_composite(white, upright) if white else upright


def is_pdf(content: bytes) -> bool:
    return b"%PDF-" in content[:1024]


def _pdf_page(content: bytes, number: int, pixels: int) -> Image.Image | None:
    import pypdfium2 as pdfium

    with PDFIUM, closing(pdfium.PdfDocument(content)) as document:
        if number > len(document):
            return None
        page = document[number - 1]
        drawn: Image.Image = page.render(scale=pixels / max(page.get_size())).to_pil()
        return drawn


def drawing_page(content: bytes, number: int, pixels: int) -> Image.Image:
    """One page, from 1, at most `pixels` each way. Raises ValueError, which names the cause."""
    try:
        page = (
            _pdf_page(content, number, pixels)
            if is_pdf(content)
            else next(islice(pages(content, pixels), number - 1, None), None)
        )
    except Exception as error:  # the decoders raise all sorts
        if "password" in str(error).lower():
            raise ValueError(_("is locked with a password; save a copy without one")) from None
        raise ValueError(_("is damaged, or is no PDF or picture")) from None
    if not page:
        raise ValueError(_("has no page {number}", number=number))
    return page.convert("RGB")
