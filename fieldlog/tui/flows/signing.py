"""Signing with a key, which stays on this computer under its passphrase, or with a finger."""

from pathlib import Path
from typing import Any

from fieldlog import settings
from fieldlog.errors import InputError
from fieldlog.files import unused_name, whole_file
from fieldlog.i18n import _
from fieldlog.logbook.writing.signing import MEANINGS, SHORTEST_PASSPHRASE, key_opened_by, load_key, new_key
from fieldlog.tui.dialogs import Ask, InBrowser, Pick
from fieldlog.tui.host import Host

Means = dict[str, Any]  # as `Logbook.sign` takes them


async def _new_key(host: Host) -> Means | None:
    note = _("Choose a passphrase for your new key.")
    if not (passphrase := await host.ask(Ask(_("Passphrase"), note, secret=True))):
        return None
    if len(passphrase) < SHORTEST_PASSPHRASE:
        raise InputError(f"{_('Passphrase')}: {_('needs at least {count} characters', count=SHORTEST_PASSPHRASE)}")
    if await host.ask(Ask(_("Passphrase"), _("Once more:"), secret=True)) != passphrase:
        raise InputError(_("The two passphrases differ."))
    new_key(key := unused_name(settings.key_path(host.by or "")), passphrase)
    return {"key": key, "passphrase": passphrase}


async def by_key(host: Host) -> Means | None:
    if not (keys := settings.keys_of(host.by or "")):
        return await _new_key(host)
    while passphrase := await host.ask(Ask(_("Passphrase"), _("The passphrase of your key:"), secret=True)):
        try:
            return {"key": key_opened_by(keys, passphrase), "passphrase": passphrase}
        except InputError as error:
            ways = [(_("Try again"), "again"), (_("I have forgotten it: make a new key"), "new")]
            if (way := await host.ask(Pick(_("Passphrase"), ways, note=str(error)))) != "again":
                return await _new_key(host) if way else None
    return None


async def by_finger(host: Host) -> Means | None:
    drawn = await host.ask(InBrowser(_("{name}: sign here", name=host.by), "sign"))
    return {"drawn": drawn.read_bytes()} if drawn else None


async def keep_key(host: Host, path: Path) -> None:
    content = path.read_bytes()
    if passphrase := await host.ask(Ask(_("Passphrase"), _("The passphrase of your key:"), secret=True)):
        load_key(path, passphrase)
        with whole_file(unused_name(settings.key_path(host.by or "")), overwrite=False) as scratch:
            scratch.chmod(0o600)
            scratch.write_bytes(content)
        host.tell(_("Saved"))


async def sign(host: Host, scope: str, **covered: Any) -> None:
    if not (meaning := await host.ask(Ask(_("Sign"), _("What your signature states:"), _(MEANINGS[scope])))):
        return
    ways = [(_("Sign with my key"), by_key), (_("Sign with a finger"), by_finger)]
    way = await host.ask(Pick(_("Sign"), ways, note=meaning)) if host.browser else by_key
    if way and (means := await way(host)):
        entry = await host.write(lambda logbook: logbook.sign(scope, meaning=meaning, **means, **covered))
        host.open_entry(entry.id)
