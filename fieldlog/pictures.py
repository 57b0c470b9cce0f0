"""Opening photos and scans as phones and scanners write them."""

import io
import warnings
from collections.abc import Iterator
from contextlib import contextmanager

from PIL import Image, ImageOps, ImageSequence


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


def pages(content: bytes, pixels: int) -> Iterator[Image.Image]:
    """Upright, on white, and at most `pixels` each way. Only a TIFF has several."""
    with opened(content) as image:
        image.draft("RGB", (pixels, pixels))
        for frame in ImageSequence.Iterator(image) if image.format == "TIFF" else [image]:
            upright = _in_eight_bits(ImageOps.exif_transpose(frame))
            upright = upright.convert("RGBA" if upright.has_transparency_data else "RGB")
            upright.thumbnail((pixels, pixels))
            white = upright.mode == "RGBA" and Image.new("RGBA", upright.size, "white")
            yield Image.alpha_composite(white, upright) if white else upright
