"""The instruments that are attached. A reading goes to the open form if that takes it, and else waits in sight."""

import asyncio
from collections.abc import Callable, Iterable, Mapping, Sequence
from datetime import UTC, datetime
from typing import Any, NamedTuple

from fieldlog.instruments.lines import Message, Notice, Reading, Sort
from fieldlog.instruments.ports import Listener, Port


class Arrival(NamedTuple):
    reading: Reading
    instrument: str
    at: datetime
    is_captured: bool = True  # and not pasted


class Instruments:
    def __init__(self, keep: Callable[[Mapping[str, object]], object]) -> None:
        self.listeners: dict[str, Listener] = {}  # by device
        self.waiting: list[Arrival] = []
        self.notice = ""  # what came last, if that was no reading
        self._keep, self._note = keep, "waiting "
        self._messages = asyncio.Queue[tuple[Message, Port, datetime]]()

    @property
    def ports(self) -> list[Port]:
        return [each.port for each in self.listeners.values()]

    def attach(self, port: Port, *, wait: bool = False) -> None:
        self.detach(port.device)
        loop = asyncio.get_running_loop()

        def deliver(message: Message) -> None:
            loop.call_soon_threadsafe(self._messages.put_nowait, (message, port, datetime.now(UTC)))

        self.listeners[port.device] = Listener(port, deliver, wait=wait)

    def detach(self, *devices: str) -> None:
        for listener in filter(None, (self.listeners.pop(each, None) for each in devices)):
            listener.stop()

    def forget_units(self) -> None:
        """A new form may be in another unit."""
        for each in self.listeners.values():
            each.reader.forget_units()

    async def next(self) -> tuple[list[Arrival], list[Notice]]:
        """All that has come, so that a burst is drawn once."""
        batch = [await self._messages.get()]
        batch += (self._messages.get_nowait() for _n in range(self._messages.qsize()))
        arrivals = [Arrival(each, port.instrument, at) for each, port, at in batch if isinstance(each, Reading)]
        self.notice = str(last) if isinstance(last := batch[-1][0], Notice) and not last.is_good else ""
        return arrivals, [each for each, _port, _at in batch if isinstance(each, Notice)]

    def hold(self, arrivals: Iterable[Arrival]) -> None:
        """A scale that streams its weight waits once."""
        waiting = list(self.waiting)
        for each in arrivals:
            if each.reading.sort != Sort.WEIGHT or each.reading not in (other.reading for other in waiting[-1:]):
                waiting.append(each)
        self.leave_waiting(waiting)

    def leave_waiting(self, waiting: Sequence[Arrival]) -> None:
        if waiting != self.waiting:
            self.waiting = list(waiting)
            self._keep({self._note: [(*e.reading, e.instrument, e.at.isoformat()) for e in waiting] or None})

    def recall(self, by: str, notes: Mapping[str, Any]) -> None:
        """What was waiting when the app was last closed."""
        self._note = f"waiting {by}"
        kept = notes.get(by, ())
        self.waiting = [
            Arrival(Reading(Sort(s), texts), name, datetime.fromisoformat(at)) for s, texts, name, at in kept
        ]
