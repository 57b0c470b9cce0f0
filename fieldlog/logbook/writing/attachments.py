"""Taking a file in as an attachment."""

import os
from pathlib import Path
from typing import NamedTuple

from fieldlog.i18n import _
from fieldlog.records import Attachment
from fieldlog.records.specs import clean_text
from fieldlog.store.lines import digest

MOST_BYTES = 50_000_000
MOST_PIXELS = 120_000_000
UNREAD = b"-"  # stands for a file's content in a preview


class Upload(NamedTuple):
    name: str
    content: bytes

    @property
    def listed(self) -> Attachment:
        return Attachment(self.name, digest(self.content), len(self.content))


def take_all(given: object) -> list[Upload]:
    """From a path, a (name, bytes) pair, or a list of those. Raises ValueError."""
    if isinstance(given, tuple) and len(given) == 2 and isinstance(given[1], bytes):
        return [_checked(*given)]
    if isinstance(given, list | tuple):
        return [upload for each in given for upload in take_all(each)]
    if not isinstance(given, str | os.PathLike):
        raise ValueError(_("expected the path of a file"))
    path = Path(given).expanduser()
    try:
        if not path.is_file():
            raise ValueError(_("there is no file at {path}", path=path))
        with path.open("rb") as file:
            return [_checked(path.name, file.read(MOST_BYTES + 1))]
    except OSError as error:
        raise ValueError(_("Cannot read {path}: {cause}", path=path, cause=error.strerror)) from None


def _checked(name: str, content: bytes) -> Upload:
    from PIL import Image

    from fieldlog import pictures

    name = clean_text(os.fsencode(name).decode("utf-8", "replace") if not name.isprintable() else name)
    if not content:
        raise ValueError(_("{name} is empty", name=name))
    if len(content) > MOST_BYTES:
        raise ValueError(_("{name} is over the limit of {size} MB", name=name, size=MOST_BYTES // 10**6))
    try:
        with pictures.opened(content) as image:
            huge = image.width * image.height > MOST_PIXELS
    except Exception as error:  # not a picture, or a damaged one: either is kept as it is
        huge = isinstance(error, Image.DecompressionBombError)
    if huge:
        raise ValueError(_("{name} is over the limit of {count} megapixels", name=name, count=MOST_PIXELS // 10**6))
    return Upload(name, content)
