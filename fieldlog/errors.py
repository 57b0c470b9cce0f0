"""The errors that users are meant to see."""

from collections.abc import Mapping


class InputError(ValueError):
    """Input that was refused. Nothing has been written.

    `fields` maps each field at fault to the reason; it is empty when no single field is to blame.
    """

    def __init__(self, message: str = "", fields: Mapping[str, str] | None = None) -> None:
        self.fields = dict(fields or {})
        super().__init__(message or "\n".join(f"{name}: {reason}" for name, reason in self.fields.items()))


class DamagedFileError(InputError):
    """A logbook that SQLite cannot read."""
