"""Looking at an attachment."""

import asyncio
import secrets
from pathlib import Path
from urllib.parse import quote

from fieldlog.files import safe_name, whole_file
from fieldlog.i18n import _
from fieldlog.records import AnyEntry, Attachment
from fieldlog.tui.host import Host


def _as_jpeg(content: bytes, path: Path) -> bool:
    from fieldlog import pictures

    try:
        next(pictures.pages(content, 2000)).convert("RGB").save(path, "JPEG")
    except Exception:  # the decoders raise all sorts
        return False
    return True


async def open_attachment(host: Host, entry: AnyEntry, file: Attachment) -> None:
    """A browser shows a picture, and offers the original. All else is handed over as a file."""
    content, target = host.logbook.attachment(file), host.out_folder() / f"{entry.short}-{safe_name(file.name)}"
    with whole_file(target) as scratch:
        scratch.write_bytes(content)
    shown = target.with_name(f"{secrets.token_hex(8)}.jpg")
    if host.browser is not None and await asyncio.to_thread(_as_jpeg, content, shown):
        words = {"title": file.name, "back": _("Back"), "done": _("Download")}
        host.tell_browser(
            "picture", words=words, picture=f"/download/{shown.name}", original=f"/download/{quote(target.name)}"
        )
    else:
        host.hand_over(target)
