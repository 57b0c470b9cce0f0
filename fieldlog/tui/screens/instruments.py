"""Attaching instruments to ports, and the readings that came while no form was open for them."""

from collections.abc import Iterable
from functools import partial

from rich.text import Text

from fieldlog.i18n import _
from fieldlog.instruments.lines import Sort
from fieldlog.instruments.ports import Port, available
from fieldlog.records.general import Instrument
from fieldlog.tui.dialogs import Ask, Pick, Tell
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Row, heading

_LISTED = 40


class InstrumentsPage(Page[None]):
    def commands(self) -> Iterable[Command]:
        waiting, steel = (
            {each.reading.sort for each in self.host.instruments.waiting},
            self.logbook.view().ship.material == "steel",
        )
        if not self.host.browser:
            yield Command("p", _("Another port"), self._type_port)
        if waiting:
            yield Command("f8", _("Discard"), self._discard)
        if Sort.CLIMATE in waiting:
            yield Command("c", _("Climate"), partial(self._use, "climate" if steel else "shop"), main=True)
        if Sort.FILM in waiting and steel:
            yield Command("d", _("DFT"), partial(self._use, "dft"), main=True)

    def _ports(self) -> dict[str, Port]:
        """A browser has only those that the serving computer offers."""
        browser = self.host.browser
        offered = browser.ports if browser else map(Port, available())
        return {each.device: each for each in (*offered, *self.host.instruments.ports)}

    def load(self) -> None:
        self.title_text, instruments, view = _("Instruments"), self.host.instruments, self.logbook.view()
        rows = [heading(_("Readings that wait"), first=True)] if instruments.waiting else []
        rows += (Row(Text(f"{view.time(e.at)}  {e.reading}  {e.instrument}")) for e in instruments.waiting[-_LISTED:])
        rows.append(heading(_("Ports"), first=not rows))
        for device, port in (ports := self._ports()).items():
            listener = instruments.listeners.get(device)
            state = (
                _("not in use")
                if not listener
                else _("Connected")
                if listener.is_connected
                else _("Unplugged; waiting for it")
            )
            text = Text.assemble((device, "bold"), f"  {port.baud} {port.frame}  {port.instrument}  ({state})")
            rows.append(Row(text, partial(self._set_up, port)))
        if not ports:
            none = (
                _("The serving computer offers no port.")
                if self.host.browser
                else _("This computer has no serial port. Plug the instrument in, or pair it.")
            )
            rows.append(Row(Text(none)))
        self.rows.show(rows)

    def show_waiting(self) -> None:
        self.reload()

    def _use(self, kind: str) -> None:
        self.close(None)
        self.host.open_form(kind, take_waiting=True)

    async def _discard(self) -> None:
        if await self.host.ask(Tell(_("Discard"), _("Throw away the readings that wait?"), _("Discard"))):
            self.host.instruments.leave_waiting([])
            self.reload()

    async def _type_port(self) -> None:
        if text := await self.host.ask(Ask(_("Another port"), _("Its name, and any settings, such as COM3,2400,7E1"))):
            await self._set_up(Port.read(text))

    async def _new_instrument(self, typed: str) -> str | None:
        entry = await self.host.ask_entry(Instrument.kind, {"name": typed})
        return entry.record.called if entry else None

    async def _set_up(self, port: Port) -> None:
        names = dict.fromkeys(each.record.name for each in self.logbook.view().all(Instrument))
        options = [*((each, each) for each in names), (_("None: stop using this port"), "")]
        name = await self.host.ask(
            Pick(_("Which instrument is on {port}?", port=port.device), options, new=self._new_instrument)
        )
        usual = {
            f"{port.baud} {port.frame}": port,
            "9600 8N1": Port(port.device),
            _("9600 8N1, with RTS handshaking"): Port(port.device, rtscts=True),
            _("2400 7E1, as many scales are set"): Port(port.device, 2400, "7E1"),
            _("9600 8N1, a scale that must be asked (MT-SICS)"): Port(port.device, ask=True),
        } | {f"{port.baud} {port.frame}": port}
        if name == "":
            self.host.instruments.detach(port.device)
        elif name and (chosen := await self.host.ask(Pick(_("Settings of the port"), usual.items()))):
            self.host.instruments.attach(chosen._replace(instrument=name))
        self.host.prefer(ports=list(map(str, self.host.instruments.ports)))
        self.reload()
