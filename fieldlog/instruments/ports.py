"""Listens to a serial port on a thread of its own, and opens it again after an unplugging."""

import re
import threading
import time
from collections.abc import Callable, Iterable
from typing import TYPE_CHECKING, NamedTuple, Self

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.instruments.lines import LineReader, Message, Notice

if TYPE_CHECKING:
    from serial import Serial

FORM = "DEVICE[,9600][,8N1][,rtscts][,ask][=INSTRUMENT]"
_TICK, _SILENCE, _RETRY = 0.05, 1.5, 0.5  # seconds


class Port(NamedTuple):
    device: str
    baud: int = 9600
    frame: str = "8N1"
    rtscts: bool = False
    ask: bool = False  # an MT-SICS scale sends only when it is asked
    instrument: str = ""

    @classmethod
    def read(cls, text: str) -> Self:
        settings, _equals, instrument = text.partition("=")
        device, *words = (each.strip() for each in settings.split(","))
        port = cls(device, instrument=instrument.strip())
        for word in words if device else [text]:
            if re.fullmatch(r"[1-9]\d{1,6}", word, re.ASCII):
                port = port._replace(baud=int(word))
            elif re.fullmatch("[5-8][NEO][12]", word.upper()):
                port = port._replace(frame=word.upper())
            elif word.lower() in ("rtscts", "ask"):
                port = port._replace(rtscts=True) if word.lower() == "rtscts" else port._replace(ask=True)
            else:
                raise InputError(_("“{text}” is no setting of a port. Write it as {form}.", text=word, form=FORM))
        return port

    def __str__(self) -> str:
        words = [self.device, str(self.baud), self.frame, *["rtscts"] * self.rtscts, *["ask"] * self.ask]
        return ",".join(words) + f"={self.instrument}" * bool(self.instrument)


def available() -> dict[str, str]:
    """This computer's ports, each with what it says of itself."""
    from serial.tools.list_ports import comports

    return {each.device: each.description.replace("n/a", "") for each in sorted(comports())}


def _opened(port: Port) -> "Serial":
    from serial import Serial

    bits, parity, stops = tuple(port.frame)
    try:
        return Serial(
            port.device,
            port.baud,
            int(bits),
            parity,
            int(stops),
            _TICK,
            rtscts=port.rtscts,
            write_timeout=1,
            exclusive=True,
        )
    except Exception as error:  # each system's driver raises its own
        cause = re.sub(r".*\[Errno \d+\] ", "", str(error))
        if "No such file" in cause or "FileNotFound" in cause:
            cause = _("there is no such port")
        raise InputError(_("The port {port} cannot be opened: {cause}", port=port.device, cause=cause)) from None


class Listener:
    """Raises InputError if the port cannot be opened at first, unless it is to `wait` for it."""

    def __init__(self, port: Port, deliver: Callable[[Message], object], *, wait: bool = False) -> None:
        self.port, self.reader, self._deliver = port, LineReader(), deliver
        self._serial, self._stopped = None if wait else _opened(port), threading.Event()
        self._thread = threading.Thread(target=self._run, daemon=True)
        self._thread.start()

    @property
    def is_connected(self) -> bool:
        return self._serial is not None

    def stop(self) -> None:
        self._stopped.set()
        self._thread.join()

    def _tell(self, messages: Iterable[Message]) -> None:
        for each in messages:
            self._deliver(each)

    def _run(self) -> None:
        while not self._stopped.is_set():
            try:
                if not self._serial:
                    self._serial = _opened(self.port)
                    self._deliver(Notice(_("Connected"), self.port.device, is_good=True))
                with self._serial as serial:
                    self._listen(serial)
            except InputError:
                self._stopped.wait(_RETRY)
            except OSError:
                self._serial = None
                self._tell([*self.reader.pause(), Notice(_("Unplugged; waiting for it"), self.port.device)])
        if self._serial:
            self._serial.close()

    def _listen(self, serial: "Serial") -> None:
        if data := serial.read(1):  # at once: the instrument was in mid-line
            self.reader.joined_late()
        heard = asked = time.monotonic()
        while not self._stopped.is_set():
            if data:
                heard = time.monotonic()
                self._tell(self.reader.feed(data))
            elif time.monotonic() - heard > _SILENCE:
                self._tell(self.reader.pause())
            if self.port.ask and time.monotonic() - max(asked, heard) > _RETRY:
                asked = time.monotonic()
                serial.write(b"S\r\n")
            data = serial.read(serial.in_waiting or 1)
