"""Merging, syncing, backing up, verifying and signing, from the app."""

from functools import partial

from rich.text import Text

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook import AppLogbook
from fieldlog.logbook.views import shipped_version
from fieldlog.tui.dialogs import Ask, Tell
from fieldlog.tui.flows.files import merge_file, outcome_of, take_from_sister
from fieldlog.tui.flows.signing import sign
from fieldlog.tui.host import Route
from fieldlog.tui.listing import entry_row
from fieldlog.tui.page import Page
from fieldlog.tui.widgets import Handler, Row, heading


class Copies(Page[None]):
    def load(self) -> None:
        self.title_text, view, (url, unsent) = _("Copies and signing"), self.logbook.view(), self.logbook.hub()
        deeds: dict[str, Handler] = {
            _("Merge another tablet's copy"): self._merge,
            _("Sync with the hub") + (f" ({url})" if url else ""): self._sync,
            _("Back up"): self._back_up,
            _("Verify"): self._verify,
            _("Sign a daily log"): partial(self.host.go, Route.DAY_END),
            _("Sign the delivery"): partial(sign, self.host, "delivery"),
        }
        if view.ship.material == "frp":
            deeds[_("Take over a sister boat's lots and readings")] = partial(take_from_sister, self.host)
        if view.pack.version < shipped_version():
            deeds[_("Upgrade the rule pack")] = self._upgrade
        rows = [Row(Text(_("Entries not yet on the hub: {count}.", count=unsent) + "\n"))]
        rows += (Row(Text(label), handler) for label, handler in deeds.items())
        for versions in view.conflicts():
            rows.append(heading(_("Conflict: open the version to keep")))
            rows += (entry_row(self, view, each) for each in versions)
        self.rows.show(rows)

    async def _merge(self) -> None:
        if path := await self.host.ask_file(_("Merge another tablet's copy")):
            await merge_file(self.host, path)

    async def _sync(self) -> None:
        url = self.logbook.hub()[0]
        if not self.host.browser:
            url = await self.host.ask(
                Ask(_("Sync with the hub"), _("Give the hub's address, postgresql://…"), url or "")
            )
        elif not url:  # a browser must not choose where this computer connects to
            raise InputError(_("Sync once on the computer that serves this logbook, to set the hub's address."))
        if url:
            said = await self.host.in_background(
                lambda logbook, progress: outcome_of(logbook, logbook.sync_with(url.strip(), progress))
            )
            await self.host.ask(Tell(_("Sync with the hub"), said))

    async def _back_up(self) -> None:
        folder = self.host.out_folder() if self.host.browser else None
        path, damage = await self.host.in_background(lambda logbook, _progress: logbook.backup_checked(folder))
        self.host.hand_over(path)
        if damage:
            await self.host.ask(Tell(_("Damage to the logbook"), damage))

    async def _verify(self) -> None:
        found = await self.host.in_background(lambda logbook, progress: logbook.audit(None, progress))
        outdated = self.logbook.view().outdated_signatures() if found.intact else []
        said = (found.summary, *outdated, f"{_('Fingerprint')}: {self.logbook.fingerprint}")
        await self.host.ask(Tell(_("Verify"), "\n\n".join(said)))

    async def _upgrade(self) -> None:
        if not (found := await self.host.in_background(lambda logbook, _progress: logbook.preview_upgrade())):
            return
        said = (
            _("Verdicts that change: {count}.", count=len(found.changes)),
            _("Requirements that are new, or ask for more: {count}.", count=len({e.id for e in found.requirements})),
            _("With the new pack: {headline}", headline=found.status.headline),
        )
        if await self.host.ask(Tell(_("Upgrade the rule pack"), "\n".join(said), _("Upgrade"))):
            await self.host.write(AppLogbook.upgrade_pack)
            self.reload()
