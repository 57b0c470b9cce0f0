"""An open lay-up: each bucket is weighed and logged here, and the lay-up is finished here."""

from collections.abc import Iterable, Mapping
from decimal import Decimal
from functools import partial

from rich.console import RenderableType
from rich.text import Text
from textual import events
from textual.app import ComposeResult
from textual.widgets import Input, Static

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.views import Verdict, verdict_of, worst
from fieldlog.records import AnyEntry, Entry
from fieldlog.records.laminating import Layup, Mix
from fieldlog.records.numbers import trimmed
from fieldlog.records.planning import Batch, LayupPlan
from fieldlog.tui.dialogs import Ask, AskFigure, Pick
from fieldlog.tui.drafts import last_picked
from fieldlog.tui.flows.exporting import export
from fieldlog.tui.listing import entry_row
from fieldlog.tui.look import badge, columns, finding_rows
from fieldlog.tui.page import Command
from fieldlog.tui.screens.form import EntryForm
from fieldlog.tui.widgets import Handler, Row, Rows


def plan_note(layup: AnyEntry, values: Mapping[str, str]) -> dict[str, object]:
    """A plan is no record of what was done, so it is kept outside the record."""
    return {f"plan {layup.origin}": dict(values)}


def _planned(logbook: AppLogbook, layup: AnyEntry) -> dict[str, str]:
    """As it was planned on this tablet; on another, as the last lay-up there was."""
    noted: dict[str, str] = logbook.recall(f"plan {layup.origin}").get("") or last_picked(logbook, LayupPlan)
    return {name: text for name, text in noted.items() if name in Batch.specs()}


class Buckets(EntryForm):
    """The weights start empty: what the plan says is entered only by the key that confirms it."""

    hidden = ("layup", "retest_of", "used_at", "discarded")

    def __init__(self, logbook: AppLogbook, layup: AnyEntry) -> None:
        self._layup = logbook.view().current(Layup, layup.origin) or layup
        self._buckets, planned = logbook.view().laminating.buckets(self._layup), _planned(logbook, self._layup)
        fields = {name: planned.get(name, "") for name in ("resin", "lots")}
        if self._buckets:  # the drum may have been changed since
            last = self._buckets[-1].record
            fields = {"resin": last.resin, "lots": ", ".join(last.lots or ())}
        size = {name: self._layup.fields.get(name) for name in ("plies", "area")}
        try:
            self._batch: Batch | None = Batch.read({**planned, **size, "at": "now", "by": "-"}, logbook.clock())
        except InputError:  # a lay-up that was logged with no plies has no plan
            self._batch = None
        self._hardener = "hardener_ml" if self._batch and self._batch.by_volume else "hardener_g"
        super().__init__(logbook, Mix, fields | {"layup": self._layup.short, self._hardener: ""})
        self.title_text = f"{_(Layup.heading)}: {self._layup.fields['part']}  {size['plies'] or ''}"

    def wanted(self) -> list[str]:
        rare = ("at", "code", "accelerator_g", *["hardener_g"] * (self._hardener == "hardener_ml"))
        used = self._buckets[-1].fields if self._buckets else {}
        return [
            name
            for name in super().wanted()
            if name not in rare or self._everything or self.texts.get(name) or (name in used and name.endswith("_g"))
        ]

    def values(self) -> dict[str, str]:
        return super().values() | {"layup": self._layup.origin}

    def first_field(self) -> str:
        return "resin_kg" if self.texts.get("resin") else "resin"

    def after(self, name: str) -> Input | None:
        """Enter on the last weight saves the bucket."""
        order = [each for each in self.wanted() if each in ("resin_kg", "hardener_g", "hardener_ml", "accelerator_g")]
        later = order[order.index(name) + 1 :] if name in order else [e for e in order if not self.texts.get(e)]
        return self.fields[later[0]] if later else None

    def under_fields(self) -> ComposeResult:
        yield Static(id="tape", markup=False)
        yield (rows := Rows())
        rows.can_focus = False

    def save_label(self) -> str:
        return _("Log bucket")

    def commands(self) -> Iterable[Command]:
        *others, save = (each for each in super().commands() if each.key not in ("f2", "f4", "f8"))
        yield from others
        yield Command("f5", _("As planned"), self._as_planned)
        yield Command("f6", _("Buckets"), self._pick_bucket)
        yield Command("f7", _("Labels"), self._labels)
        yield Command("f9", _("Finish"), self._finish)
        yield save

    def on_key(self, event: events.Key) -> None:
        if event.key == "f2":  # there is no room for it on the bar
            self.do(self.pick)

    @property
    def _laid(self) -> list[Entry[Mix]]:
        return [each for each in self._buckets if not each.record.is_discarded]

    @property
    def _total(self) -> Decimal:
        return sum((each.record.resin_kg for each in self._laid), Decimal(0))

    def load(self) -> None:
        view = self.logbook.view()
        self._buckets = view.laminating.buckets(self._layup)
        self._layup = view.current(Layup, self._layup.origin) or self._layup
        said = _("Buckets: {count}, {kg} kg.", count=len(self._laid), kg=self._total)
        if self._batch:
            planned = view.laminating.plan(self._batch)
            said += " " + _("Planned: {count} × {kg} kg.", count=planned.buckets, kg=planned.bucket_kg)
        findings = view.of(self._layup).findings
        missed = [each for each in findings if each.verdict.blocks]
        summary = columns([(badge(verdict_of(findings)), Text(said, "bold")), *finding_rows(missed[:2])])
        self.query_one("#tape", Static).update(summary)
        rows = (entry_row(self, view, each) for each in reversed(self._buckets))
        self.rows.show(
            Row(row.content, partial(self._open, e)) for row, e in zip(rows, self._buckets[::-1], strict=True)
        )
        self.review()

    def _targets(self) -> dict[str, Decimal]:
        """The hardener follows the resin that was really weighed."""
        if not self._batch:
            return {}
        shop, values = self.logbook.view().laminating, self.values()
        typed = {"resin_kg": shop.plan(self._batch).bucket_kg, **values, "hardener_g": 0, "hardener_ml": None}
        try:
            mix = self.logbook.read(Mix, typed)
        except InputError:
            return {}
        if (amount := shop.hardener_for(self._batch, mix, by_volume=self._hardener == "hardener_ml")) is None:
            return {"resin_kg": mix.resin_kg}
        return {"resin_kg": mix.resin_kg, self._hardener: trimmed(round(amount, 0 if amount >= 50 else 1))}

    def review(self) -> None:
        super().review()
        targets = self._targets()
        for name in ("resin_kg", self._hardener):
            self.fields[name].placeholder = _("aim for {value}", value=targets[name]) if name in targets else ""

    def check(self, values: dict[str, str]) -> RenderableType:
        if "resin" in values and not values.keys() >= {"resin_kg", self._hardener} and not self._tried:
            return _("Weigh the next bucket, and type its two weights.")
        return super().check(values)

    async def _find_owed(self, typed: Mapping[str, object]) -> None:
        """The lay-up's own line says how it stands."""

    async def _as_planned(self) -> None:
        if self._hardener not in (targets := self._targets()):
            raise InputError(_("There is no planned amount of hardener. Type both weights."))
        self.put_all({name: str(value) for name, value in targets.items() if not self.texts.get(name)})
        await self.submit()

    def saved(self, entry: AnyEntry) -> None:
        finding = worst(self.logbook.findings(entry.id))
        if finding and finding.verdict == Verdict.FAIL:
            self.app.bell()
        self.host.tell(f"{entry.record.called}  {badge(finding.verdict if finding else None).plain}")
        self.app.switch_screen(Buckets(self.logbook, self._layup))

    async def _pick_bucket(self) -> None:
        view = self.logbook.view()
        options = [(str(entry_row(self, view, each).content), each) for each in reversed(self._buckets)]
        if bucket := await self.host.ask(Pick(_("Buckets"), options)):
            await self._open(bucket)

    async def _open(self, bucket: Entry[Mix]) -> None:
        deeds: dict[str, Handler] = {_("Bin it: none of it was laid"): partial(self._bin, bucket)}
        deeds = {} if bucket.record.is_discarded else deeds
        deeds |= {
            _("Open its entry"): partial(self.host.open_entry, bucket.id),
            _("Print its label"): partial(export, self.host, "labels", [bucket.record.code]),
        }
        if handler := await self.host.ask(Pick(bucket.record.code, deeds.items())):
            await self.attempt(handler)

    async def _bin(self, bucket: Entry[Mix]) -> None:
        offers = (_("Wrong ratio"), _("It began to gel"), _("Not needed"))
        if reason := await self.host.ask(Ask(bucket.record.code, _("Why was it binned?"), offers=offers)):
            await self.host.write(lambda logbook: logbook.correct(bucket.id, reason=reason, discarded=True))
            self.reload()

    async def _labels(self) -> None:
        if not self._laid:
            raise InputError(_("Log a bucket first."))
        await export(self.host, "labels", [each.record.code for each in self._laid])

    async def _finish(self) -> None:
        if any(self.texts.get(name) for name in ("resin_kg", self._hardener)):
            raise InputError(_("Log the bucket that is half typed, or empty its weights."))
        if not self._laid:
            raise InputError(_("Log a bucket first."))
        note = _("Resin laid, in kg. Take off what was left in the buckets.")
        if not (laid := await self.host.ask(AskFigure(_("Finish"), note, str(self._total)))):
            return
        layup = self._layup.id
        done = await self.host.write(
            lambda logbook: logbook.correct(layup, reason=_("Completed"), until="now", resin_kg=laid)
        )
        self._done = True
        self.host.keep_notes(self.draft.dropped(self.host.by) | dict.fromkeys(plan_note(done, {})))
        self.close(None)
        self.host.open_entry(done.id)
