"""One entry: its findings, its fields, what happened to it, and what can be done about it."""

from collections.abc import Awaitable, Callable, Iterable, Iterator, Mapping
from contextlib import suppress
from functools import partial
from pathlib import Path

from rich.columns import Columns
from rich.console import Group
from rich.text import Text

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.reading.history import changes, name_of
from fieldlog.logbook.views import Blocker, Finding, Owed, ShipView, Verdict
from fieldlog.records import Attachment, Entry, is_a, shown
from fieldlog.records.coating import Dft, Inspection
from fieldlog.records.drawings import Located
from fieldlog.records.general import Attendance, Ncr, Ship
from fieldlog.records.housekeeping import Loss, PackEntry, Signature, Void
from fieldlog.records.laminating import Layup, Mix
from fieldlog.records.times import NOW
from fieldlog.tui.dialogs import Ask, Pick
from fieldlog.tui.flows.asking import reason_dialog, upload_of
from fieldlog.tui.flows.low_spots import mend_spots, subject_of
from fieldlog.tui.flows.mending import PLACE, mend, to_complete
from fieldlog.tui.flows.pictures import open_attachment
from fieldlog.tui.flows.pinning import locate, pin
from fieldlog.tui.flows.signing import sign
from fieldlog.tui.host import Host, Route
from fieldlog.tui.look import badge, columns, finding_rows, marked, thumbnail
from fieldlog.tui.page import Command, Page
from fieldlog.tui.widgets import Handler, Row, heading

_PICTURES, _LOW_SPOTS, _READINGS = 6, 12, 400  # shown of each


def _thumbnail(file: Attachment, logbook: AppLogbook) -> Text | None:
    with suppress(InputError):  # opening it says what is wrong
        return thumbnail(logbook.attachment(file))
    return None


class EntryPage(Page[None]):
    def __init__(self, entry_id: str, saved: bool = False) -> None:
        super().__init__()
        self.entry_id, self._saved, self._follows = entry_id, saved, False
        self._commands: list[Command] = []

    async def load(self) -> None:
        view, entry = self.logbook.view(), self.logbook.get(self.entry_id)
        if self._follows and not view.of(entry).stands:  # it was corrected while this screen waited
            entry = view.of(entry).latest
        self.entry, self.entry_id, self._follows = entry, entry.id, view.of(entry).stands
        self.title_text = f"{_('Saved') + ': ' if self._saved else ''}{_(entry.record.heading)} {name_of(entry)}"
        findings, zone = self.logbook.findings(entry.id), view.zone
        rows = [Row(columns(finding_rows(findings)))] if findings else []
        if isinstance(entry.record, Signature):
            rows.insert(0, Row(Text(f"{view.of(entry).signed}\n“{entry.record.meaning}”", "bold")))
        if is_a(entry, Dft) and not entry.unread:
            rows[:0] = self._spots(view, entry)
        owed = view.of(entry).owed if self._follows else Owed([], [])
        rows += (Row(columns([("→", text)]), self._way_to(gap, owed)) for text, gap in owed.lines())
        for text, other in view.of(entry).related:
            rows.append(
                Row(Text(f"→ {text}" if other else text), partial(self.host.open_entry, other.id) if other else None)
            )
        rows.append(heading(_("Details"), first=not rows))
        if isinstance(entry.record, Located) and (pins := entry.record.pinned):
            which = (_("Reading {numbers}", numbers=e.reading) if e.reading else _(entry.record.heading) for e in pins)
            rows.append(Row(Text(_("Pinned on a drawing: {what}.", what=", ".join(which)))))
        for name in (each for each in entry.fields if each != "readings" and not entry.record.specs()[each].technical):
            label = Text(entry.record.label(name), "italic")
            label.align("left", 28)
            rows.append(Row(columns([(label, shown(entry.record, name, zone, most=400)[:4000])])))
        pictured = []
        for file in entry.attachments:
            label = Text(f"↓ {_('Attachment')}: {file.name} ({file.size // 1000 + 1} kB)")
            pictured.append((len(rows), file))
            rows.append(Row(label, partial(open_attachment, self.host, entry, file)))
        rows.append(heading(_("History")))
        for each in (history := self.logbook.history(entry.id)):
            said = " ".join(filter(None, (changes(history, each, zone), each.reason and f"“{each.reason}”")))
            line = Text(f"{view.time(each.recorded)} {each.writer}: {said}")
            rows.append(Row(line, partial(self.host.open_entry, each.id) if each != entry else None))
        self.rows.show(rows, keep_place=False)
        self._commands = list(self._possible(view, findings))
        self.show_commands()
        for n, file in pictured[:_PICTURES]:
            if picture := await self.host.look_up(partial(_thumbnail, file)):
                rows[n] = rows[n]._replace(content=Group(rows[n].content, picture))
                self.rows.show(rows)
        for doubt in await self.host.with_status(
            lambda logbook: [e for e in logbook.clock_doubts() if e.entry == entry]
        ):
            self.rows.show([Row(columns([(badge(Verdict.OPEN), doubt.text)])), *rows], keep_place=False)
            self._commands[:0] = [Command("t", _("Its time stands"), self.accept_time)] if doubt.acceptable else []

    def _way_to(self, gap: Blocker, owed: Owed) -> Handler:
        if gap.about == self.entry.id:
            return partial(self.host.open_form, self.entry.kind, correcting=gap.about, asked_for=to_complete(gap))
        if self._saved and not owed.here and gap.kind and not (gap.entry_id or gap.about or gap.requirement):
            return partial(self._go_on, gap.kind, gap.fields)
        return partial(mend, self.host, gap)

    def _spots(self, view: ShipView, entry: Entry[Dft]) -> Iterator[Row]:
        """The readings by number, then a line for each that is low, the lowest first."""
        spots, unit = view.of(entry).spots, Dft.specs()["readings"].unit_in(entry.fields)
        cells = (
            Text.assemble((f"{e.number:>3}:", "italic"), marked(e.value, e.verdict), style="strike" if e.retest else "")
            for e in spots[:_READINGS]
        )
        yield Row(Columns(cells, equal=True, padding=(0, 1)))
        low = sorted((each for each in spots if each.is_low and self._follows), key=lambda each: each.value)
        if (target := view.of(entry).target) and not target.least and view.of(entry).verdict != Verdict.FAIL:
            return  # its standard judges no single reading
        for spot in low[:_LOW_SPOTS]:
            text = _("Reading {number}: touch up and measure again", number=spot.number)
            line = Text.assemble(marked(f"{spot.value} {unit}", spot.verdict), f"  {text}")
            yield Row(line, partial(mend_spots, self.host, entry, [spot.number]))
        if len(low) > 1:
            text = _("All {count} low readings: touch up and measure again", count=len(low))
            yield Row(Text(f"→ {text}"), partial(mend_spots, self.host, entry, sorted(each.number for each in low)))

    def commands(self) -> Iterable[Command]:
        return self._commands

    def _possible(self, view: ShipView, findings: list[Finding]) -> Iterable[Command]:
        entry, record, form = self.entry, self.entry.record, self.host.open_form
        if entry.unread:
            return
        if view.of(entry).is_disputed:
            yield Command("k", _("Keep this version"), self.resolve, main=True)
        if not self._follows or isinstance(record, Void | PackEntry):
            return
        subject = subject_of(view, entry)
        if isinstance(record, Ncr):
            yield Command("a", _("Add action"), partial(form, "action", {"ncr": name_of(entry)}), main=True)
        elif isinstance(record, Attendance) and record.result == "planned":
            yield Command("a", _("Record result"), partial(form, record.kind, subject), main=True)
        elif missed := [each for each in findings if each.verdict.blocks]:
            said = " ".join(f"{each.message} ({each.clause})" for each in missed)
            cited = {name: subject.get(name, "") for name in PLACE}
            fields = {"description": said, "entry": entry.short} | {name: text for name, text in cited.items() if text}
            settler = view.of(entry).standing.settled_by
            if not settler:
                yield Command("n", _("Nonconformity"), partial(form, "ncr", fields), main=True)
            if record.retestable and (not settler or isinstance(settler.record, Ncr)):
                again = subject | {"retest_of": entry.short, "replaces": ""}
                yield Command("r", _("Retest"), partial(form, record.kind, again))
        if any(
            each.rule == "pspc.dft.sampling" and "required" in each.values and each.verdict.blocks for each in findings
        ):
            yield Command("a", _("Add readings"), partial(form, Dft.kind, correcting=entry.id, asked_for=["readings"]))
        if any(each.rule == "pspc.scope" and each.verdict.blocks for each in findings):
            yield Command("p", _("Ship's particulars"), partial(form, Ship.kind), main=True)
        if isinstance(record, Mix) and not record.used_at:
            yield Command("u", _("Used up now"), self.used_up)
        if isinstance(record, Layup) and record.takes_buckets:
            yield Command("b", _("Buckets"), partial(self.host.go, Route.BUCKETS, self.logbook, entry))
        if record.is_under_way:
            yield Command("e", _("Finish now"), partial(form, record.kind, {"until": _(NOW)}, correcting=entry.id))
        if is_a(entry, Located):
            yield from [Command("i", _("Pin"), partial(self._then_reload, pin, entry))] if self.host.browser else ()
            yield Command("l", _("Location"), partial(self._then_reload, locate, entry))
        if isinstance(record, Inspection):
            yield Command("s", _("Sign"), self.sign)
        if not record.internal or isinstance(record, Ship):
            yield Command("c", _("Correct"), partial(form, record.kind, correcting=entry.id))
            yield Command("f", _("Attach"), self.attach)
        if not isinstance(record, Ship | Loss):
            yield Command("v", _("Void"), self.void)
        if self._saved and not isinstance(record, Ncr):
            yield Command("m", _("One more"), partial(self._go_on, entry.kind, {}))

    async def _then_reload(
        self, flow: Callable[[Host, Entry[Located]], Awaitable[None]], entry: Entry[Located]
    ) -> None:
        await flow(self.host, entry)
        self.reload()

    def _go_on(self, kind: str, fields: Mapping[str, str]) -> None:
        """In this page's place, so that the way back does not lead through every entry of the day."""
        self.close(None)
        self.host.open_form(kind, fields)

    async def void(self) -> None:
        if reason := await self.host.ask(reason_dialog(_("Void"))):
            await self.host.write(lambda logbook: logbook.void(self.entry_id, reason=reason))
            self.reload()

    async def resolve(self) -> None:
        if reason := await self.host.ask(reason_dialog(_("Keep this version"))):
            self.entry_id = (await self.host.write(lambda logbook: logbook.resolve(self.entry_id, reason=reason))).id
            self.reload()

    async def accept_time(self) -> None:
        if reason := await self.host.ask(
            Ask(_("Its time stands"), _("Give the reason. It is printed in the reports."))
        ):
            await self.host.write(lambda logbook: logbook.accept_times([self.entry_id], reason))
            self.reload()

    async def used_up(self) -> None:
        await self.host.write(lambda logbook: logbook.correct(self.entry_id, reason=_("Used up now"), used_at="now"))
        self.reload()

    async def sign(self) -> None:
        await sign(self.host, "inspection", entry=self.entry_id)
        self.reload()

    async def attach(self) -> None:
        if path := await self.host.ask_file(_("Attach")):
            await self.received(path)

    async def received(self, path: Path) -> None:
        upload, reason = upload_of(path), _("Attached: {name}", name=path.name)
        fields: dict[str, object] = {"attachments": [upload]}
        if isinstance(record := self.entry.record, Inspection) and not record.signed_sheet:
            answers = [(_("It is the signed inspection sheet"), True), (_("It is something else"), False)]
            if (signed := await self.host.ask(Pick(path.name, answers))) is None:
                return
            fields |= {"signed_sheet": True} if signed else {}
        await self.host.write(lambda logbook: logbook.correct(self.entry_id, reason=reason, **fields))
        self.reload()
