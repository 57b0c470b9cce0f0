"""Questions that recur."""

from collections.abc import Iterable
from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.i18n import _
from fieldlog.logbook.reading.searching import Search
from fieldlog.logbook.writing.appending import now
from fieldlog.logbook.writing.attachments import Upload, take_all
from fieldlog.tui.calendar import PickDay
from fieldlog.tui.dialogs import Ask, Pick
from fieldlog.tui.host import Host


def upload_of(path: Path) -> Upload:
    try:
        return take_all(path)[0]
    except ValueError as error:
        raise InputError(str(error)) from None


def reason_dialog(title: str) -> Ask:
    offers = (_("Typing error"), _("Wrong zone or part"), _("Entered twice"), _("Detail added later"))
    return Ask(title, _("Give the reason. It is printed in the reports."), offers=offers)


async def pick_day(host: Host) -> str | None:
    view = host.logbook.view()
    days = dict.fromkeys(str(view.day(each.at)) for each in host.logbook.view().search(Search(), 600))
    today = view.day(now())

    async def another(_typed: str) -> str | None:
        return await host.ask(PickDay(_("Day"), today))

    return await host.ask(Pick(_("Day"), [(each, each) for each in days], free=True, new=another))


async def sign_in(host: Host, known: Iterable[str] = ()) -> None:
    if name := await host.ask(Pick(_("Who is writing?"), [(each, each) for each in dict.fromkeys(known)], free=True)):
        host.sign_in(name)
