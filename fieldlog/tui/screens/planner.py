"""The batch planner: plies and area in, weights out, and one key to log the mix."""

import secrets
from datetime import UTC, datetime

from rich.console import RenderableType
from rich.text import Text

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook import Desk
from fieldlog.records.laminating import Batch, Mix
from fieldlog.rules.laminating.planner import Plan, plan
from fieldlog.tui.drafts import last_picked, picked
from fieldlog.tui.look import columns
from fieldlog.tui.sheet import Sheet


class Planner(Sheet):
    hidden = ("at", "by", "instrument", "retest_of", "note")

    def __init__(self, desk: Desk) -> None:
        super().__init__(desk, Batch, last_picked(desk, Mix))

    def save_label(self) -> str:
        return _("Log this mix")

    def _plan(self, values: dict[str, str]) -> Plan:
        intake = self.desk.intake()
        batch = intake.read(Batch, values).record
        assert isinstance(batch, Batch)
        return plan(batch, intake.ledger)

    def check(self, values: dict[str, str]) -> RenderableType:
        return columns((what, Text(amount, "bold")) for what, amount in self._plan(values).lines())

    async def save(self, values: dict[str, str]) -> None:
        planned, ledger = self._plan(values), self.desk.ledger()
        if planned.hardener_g is None or "resin" not in values:
            raise InputError(_("To log the mix, give the resin lot and a ratio."))
        # The tag keeps two tablets' mixes of the same minute apart.
        code = f"M{datetime.now(UTC).astimezone(ledger.zone):%y%m%d-%H%M}-{secrets.token_hex(1).upper()}"
        chosen = {name: text for name, text in values.items() if name in Mix.specs()}
        fields = {"code": code, "resin_kg": planned.resin_kg, "hardener_g": planned.hardener_g, **chosen}
        entry = await self.host.write(lambda desk: desk.add(Mix.kind, **fields))
        self.host.jot(picked(self.host.by, Mix, chosen))
        self.close(None)
        self.host.open_entry(entry.id, saved=True)
