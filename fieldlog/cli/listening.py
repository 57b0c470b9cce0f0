"""The listen command."""

import json
import time
from contextlib import suppress
from pathlib import Path
from queue import Empty, SimpleQueue
from typing import TYPE_CHECKING, Annotated, Any

import typer

from fieldlog.cli.common import Fields, Json, back_up, command, pairs, warn, writing
from fieldlog.errors import InputError
from fieldlog.i18n import _

if TYPE_CHECKING:
    from fieldlog.instruments.lines import Message
    from fieldlog.logbook import AppLogbook


@command("listen")
def listen(
    file: Annotated[Path | None, typer.Argument(metavar="FILE", help="The logbook.", readable=False)] = None,
    port: Annotated[
        str | None, typer.Argument(metavar="[PORT]", help="Such as COM3, or COM3,2400,7E1,rtscts=Hygrometer 1.")
    ] = None,
    fields: Fields = None,
    kind: Annotated[str | None, typer.Option(help="climate or shop; else the one that the ship has.")] = None,
    every: Annotated[float, typer.Option(min=0, metavar="MINUTES", help="Log no oftener, but for a failure.")] = 0,
    count: Annotated[int | None, typer.Option(min=1, help="Stop after so many entries.")] = None,
    as_json: Json = False,
) -> None:
    """Log a meter's climate readings unattended, printing each verdict. With no PORT, list the ports."""
    from fieldlog.cli.output import print_json, say, table
    from fieldlog.instruments.lines import Notice
    from fieldlog.instruments.ports import Listener, Port, available

    if not file or not port:
        if as_json:
            print_json([{"port": name, "description": said} for name, said in available().items()])
        elif ports := available():
            table(ports.items())
        else:
            say(_("This computer has no serial port. Plug the instrument in, or pair it."))
        return
    given, wanted, messages = pairs(fields), Port.read(port), SimpleQueue["Message"]()
    with writing(file, given.get("by")) as logbook, suppress(KeyboardInterrupt):
        log = _Log(logbook, kind, {"instrument": wanted.instrument, **given}, every, as_json)
        listener = Listener(wanted, messages.put)
        warn(_("Listening to {port}. Ctrl+C stops.", port=wanted.device))
        try:
            while log.count != count:
                with suppress(Empty):  # on Windows, Ctrl+C ends no endless wait
                    log.take(message := messages.get(timeout=0.5))
                    if isinstance(message, Notice):  # a change of unit spoils one reading, and not the night's
                        listener.reader.forget_units()
        finally:
            listener.stop()


class _Log:
    def __init__(
        self, logbook: "AppLogbook", kind: str | None, given: dict[str, Any], every: float, as_json: bool
    ) -> None:
        from fieldlog.logbook.writing.intake import addable

        self.logbook, self.given, self.every, self.as_json = logbook, given, every * 60, as_json
        self.kind = addable(kind or ("shop" if logbook.view().ship.material == "frp" else "climate"))
        self.count, self._last, self._verdict, self._notice = 0, 0.0, "", ""
        if not self.kind.weather:
            raise InputError(fields={"--kind": _("only climate can be logged unattended: give climate or shop")})
        for name in given.keys() & {"at", "air_temp", "rh", "steel_temp", "dew_point"}:
            raise InputError(fields={name: _("comes from the instrument")})
        if "space" in self.kind.specs() and "space" not in given:
            raise InputError(fields={"space": _("is required; for the primer line, give it empty")})
        logbook.preview(self.kind, {"air_temp": 20, "rh": 50, **given})  # refuses now what it would refuse all night

    def take(self, message: "Message") -> None:
        from fieldlog.instruments.lines import Notice, Sort
        from fieldlog.records.base import label_of

        if isinstance(message, Notice) or message.sort != Sort.CLIMATE:
            said = str(message) if isinstance(message, Notice) else f"{_('No climate reading')}: {message}"
            if said != self._notice:
                warn(f"! {said}")
            self._notice = said
            return
        self._notice = ""
        try:
            self._save({name: text for name, text in message.texts.items() if name in self.kind.specs()})
        except InputError as error:
            said = " ".join(f"{label_of(name)}: {why}" for name, why in error.fields.items())
            warn(f"! {_('Not saved')}: {message}. {said or error}")

    def _save(self, figures: dict[str, str]) -> None:
        from fieldlog.cli.output import badge, entry_data, headline, plain, say
        from fieldlog.logbook.views import worst

        fields = {**figures, **self.given, "captured": True}
        finding = worst(self.logbook.preview(self.kind, fields).findings)
        verdict = finding.verdict if finding else None
        turns_bad = verdict and verdict.blocks and verdict != self._verdict
        if self.count and time.monotonic() - self._last < self.every and not turns_bad:
            return
        entry = self.logbook.add(self.kind.kind, **fields)
        self.count, self._last, self._verdict = self.count + 1, time.monotonic(), verdict or ""
        if self.as_json:
            print(json.dumps(entry_data(entry, self.logbook.findings(entry.id)), default=plain), flush=True)
        else:
            why = f"  {finding.message}" if finding and verdict != "pass" else ""
            say(badge(verdict), "  ", headline(entry, self.logbook.view().zone), why)
        back_up(self.logbook)
