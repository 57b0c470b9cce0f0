"""What a person has half typed, and what they last picked. Both are notes in the logbook, outside its record."""

import secrets
from base64 import b64decode, b64encode
from dataclasses import asdict, dataclass, field
from datetime import UTC, datetime

from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.today import duration
from fieldlog.logbook.writing.attachments import Upload
from fieldlog.records import KINDS, Record
from fieldlog.records.names import key

_SHARED = ("space", "block", "place", "part", "by")  # where one is; the rest is remembered for each kind


@dataclass
class Draft:
    kind: str
    correcting: str | None = None
    texts: dict[str, str] = field(default_factory=dict)
    files: list[tuple[str, str]] = field(default_factory=list)  # the field, and the file's name
    saved: str = ""
    id: str = field(default_factory=lambda: secrets.token_hex(8))

    @property
    def label(self) -> str:
        age = duration(datetime.now(UTC) - datetime.fromisoformat(self.saved))
        where = " ".join(filter(None, (self.texts.get(name) for name in (*_SHARED[:-1], "name", "code"))))
        if count := len(self.texts.get("readings", "").split()):
            where += " " + _("({count} readings)", count=count)
        return _("Draft from {age} ago: {kind} {where}", age=age, kind=_(KINDS[self.kind].heading), where=where)

    def kept(self, by: str | None) -> dict[str, object]:
        self.saved = datetime.now(UTC).isoformat()
        return {f"draft {key(by)} {self.id}": asdict(self)}

    def with_file(self, name: str, upload: Upload) -> dict[str, object]:
        """A file's bytes are noted once, apart from the typing."""
        self.files.append((name, upload.name))
        return {f"upload {self.id} {len(self.files)}": b64encode(upload.content).decode()}

    def uploads(self, logbook: AppLogbook) -> list[tuple[str, Upload]]:
        held = logbook.recall(f"upload {self.id} ") if self.files else {}
        listed = ((field, name, held.get(str(n))) for n, (field, name) in enumerate(self.files, 1))
        return [(field, Upload(name, b64decode(content))) for field, name, content in listed if content]

    def dropped(self, by: str | None) -> dict[str, object]:
        uploads = (f"upload {self.id} {n}" for n in range(1, len(self.files) + 1))
        return dict.fromkeys([f"draft {key(by)} {self.id}", *uploads])


def drafts_of(logbook: AppLogbook) -> list[Draft]:
    drafts = (Draft(**each) for each in logbook.recall(f"draft {key(logbook.by)} ").values())
    return sorted(drafts, key=lambda each: each.saved, reverse=True)


def _slot(kind: type[Record], name: str) -> str:
    return name if name in _SHARED else f"{kind.kind}.{name}"


def last_picked(logbook: AppLogbook, kind: type[Record]) -> dict[str, str]:
    noted = logbook.recall(f"last {key(logbook.by)} ")
    return {name: text for name, spec in kind.specs().items() if spec.sticky and (text := noted.get(_slot(kind, name)))}


def picked(by: str | None, kind: type[Record], values: dict[str, str]) -> dict[str, object]:
    sticky = (name for name, spec in kind.specs().items() if spec.sticky)
    return {f"last {key(by)} {_slot(kind, name)}": values.get(name) for name in sticky}
