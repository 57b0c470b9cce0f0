"""The tables of a logbook. The migrations in db/ create them; a test holds the two together."""

from sqlalchemy import Index, MetaData, text
from sqlmodel import Field, SQLModel


class Stored(SQLModel):
    metadata = MetaData()  # apart from the tables of any program that uses fieldlog


class EntryRow(Stored, table=True):
    """`id` and `body` are the record. `seq` is the order of arrival in this copy; the rest indexes the body."""

    __tablename__ = "entry"
    __table_args__ = (
        Index("entry_id", "id", unique=True),
        Index("entry_topic", "kind", "topic", "at"),
        Index("entry_at", "at", "kind"),
        Index("entry_origin", "origin", sqlite_where=text("origin IS NOT NULL")),
    )

    seq: int = Field(primary_key=True)
    id: str
    kind: str
    topic: str
    at: int
    origin: str | None
    batch: str | None
    body: str


class AttachmentRow(Stored, table=True):
    __tablename__ = "attachment"

    sha256: str = Field(primary_key=True)
    content: bytes


class AmendmentRow(Stored, table=True):
    """Derived: the entry at `seq` corrects or voids `target`."""

    __tablename__ = "amendment"
    __table_args__ = (Index("amendment_seq", "seq"),)

    target: str = Field(primary_key=True)
    seq: int = Field(primary_key=True)


class HeadRow(Stored, table=True):
    """Derived: the entries that no other names as a parent."""

    __tablename__ = "head"

    id: str = Field(primary_key=True)


class ScratchRow(Stored, table=True):
    """Outside the record: drafts, caches and settings of this copy."""

    __tablename__ = "scratch"

    key: str = Field(primary_key=True)
    value: str


class StagingRow(Stored, table=True):
    """Entries `first` to `last` belong to the import `batch`. They are part of the record from the mark `published`."""

    __tablename__ = "staging"

    last: int = Field(primary_key=True)
    first: int
    batch: str
    touched: int  # when the importer last wrote, in seconds since 1970; 0 once it is given up
    published: int | None


ENTRY, ATTACHMENT, AMENDMENT, HEAD, SCRATCH, STAGING = (
    Stored.metadata.tables[name] for name in ("entry", "attachment", "amendment", "head", "scratch", "staging")
)
