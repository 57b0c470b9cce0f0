"""Attachments in a report: documents as pages with their originals embedded, and photos as pictures."""

import mimetypes
from collections.abc import Iterable, Iterator
from contextlib import closing
from itertools import islice

import pypdfium2 as pdfium
from PIL import Image

from fieldlog import pictures
from fieldlog.errors import InputError
from fieldlog.files import safe_name
from fieldlog.i18n import _
from fieldlog.logbook.reading.repository import Repository
from fieldlog.records import AnyEntry, Attachment
from fieldlog.records.coating import Inspection
from fieldlog.records.drawings import Drawing
from fieldlog.records.general import Document
from fieldlog.records.spaces import InZone
from fieldlog.reports.pdf_builder import PAGE, PdfBuilder
from fieldlog.reports.typesetting import drawable, printed

MOST_PAGES = 300  # of one document; the embedded original has them all
_PAGE_PIXELS, _PHOTO_PIXELS, _SHEET_PIXELS = 1800, 1100, 500


def _pdf_pages(content: bytes, pixels: int = _PAGE_PIXELS) -> Iterator[Image.Image]:
    """PDF/A cannot hold another PDF's pages, so they are drawn, with their stamps, notes and form fields."""
    with closing(pdfium.PdfDocument(content)) as document:
        document.init_forms()
        for page in document:
            yield page.render(scale=min(3, pixels / max(page.get_size()))).to_pil()


class Exhibits:
    def __init__(self, pdf: PdfBuilder, repository: Repository) -> None:
        self._pdf, self._repository = pdf, repository
        self._shown: dict[str, str] = {}  # by hash, the entry that it is shown with
        self._repeated: list[str] = []

    def show(self, entries: Iterable[AnyEntry]) -> None:
        photos = [photo for entry in entries for file in entry.attachments for photo in self._attachment(entry, file)]
        if self._repeated:
            self._pdf.text(" ".join(self._repeated))
            self._repeated = []
        for group in (photos[start : start + 6] for start in range(0, len(photos), 6)):
            lines = sum(PAGE // 7 + self._pdf.weight(str(each["file"])) for each in group)
            self._pdf.add("photos", lines, photos=group)

    def _save(self, picture: Image.Image) -> str:
        path = self._pdf.new_file(".jpg")
        picture.convert("RGB").save(path, quality=80)
        return path.name

    def _attachment(self, entry: AnyEntry, file: Attachment) -> list[dict[str, object]]:
        """Adds a document's pages; a photo is returned, to stand with the others."""
        where = f"{entry.record.zone}: " if isinstance(entry.record, InZone) else ""
        pdf, title = self._pdf, f"{where}{file.name} ({entry.short}, SHA-256 {file.sha256[:12]})"
        if earlier := self._shown.get(file.sha256):
            self._repeated.append(_("{name} is shown with entry {id}.", name=title, id=earlier))
            return []
        self._shown[file.sha256] = entry.short
        try:
            content = self._repository.attachment(file)
        except InputError as error:
            pdf.flag(str(error))
            return []
        photos: list[dict[str, object]] = []
        try:
            if isinstance(entry.record, Inspection):  # one for each zone: small, and embedded whole
                shown = (
                    _pdf_pages(content, _SHEET_PIXELS)
                    if pictures.is_pdf(content)
                    else pictures.pages(content, _SHEET_PIXELS, least=0.75)
                )
                photos = [{"file": self._save(each), "text": printed(title)} for each in islice(shown, 1)]
            elif pictures.is_pdf(content):
                self._pages(_pdf_pages(content), title)
            elif isinstance(entry.record, Document | Drawing):
                self._pages(pictures.pages(content, _PAGE_PIXELS), title)
            else:
                return [
                    {"file": self._save(each), "text": printed(title)}
                    for each in pictures.pages(content, _PHOTO_PIXELS)
                ]
        except Exception:  # the decoders raise all sorts, and no attachment may stop a report
            text = _("{name} cannot be shown: it is encrypted, damaged, or no PDF or picture. It is embedded as it is.")
            pdf.flag(text.format(name=title))
        (original := pdf.new_file(".bin")).write_bytes(content)
        mime = mimetypes.guess_type(file.name)[0] or "application/octet-stream"
        pdf.embed(original, f"{file.sha256[:12]}-{safe_name(file.name)}", drawable(title), mime)
        return photos

    def _pages(self, pages: Iterable[Image.Image], title: str) -> None:
        for number, page in enumerate(pages, 1):
            if number > MOST_PAGES:
                self._pdf.flag(_("{name} has more pages. See the embedded original.", name=title))
                return
            caption = printed(_("{name}, page {number}", name=title, number=number))
            file = self._save(page)
            self._pdf.add(
                "scan", PAGE + self._pdf.weight(file), file=file, text=caption, aspect=page.width / page.height
            )
