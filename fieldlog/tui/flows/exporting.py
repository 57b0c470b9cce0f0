"""Reports from the app."""

import json
import subprocess
import sys
from collections.abc import Sequence
from functools import partial
from pathlib import Path

from fieldlog.errors import InputError
from fieldlog.i18n import _, language
from fieldlog.progress import Progress
from fieldlog.records.spaces import Space
from fieldlog.reports import TITLES, Request, file_name
from fieldlog.reports.stickers import stickers_in
from fieldlog.tui.dialogs import Ask, Pick, PickSeveral, Tell
from fieldlog.tui.flows.asking import pick_day
from fieldlog.tui.host import Host


async def _pick_labels(host: Host) -> Sequence[str] | None:
    """An empty list stands for all of them."""
    if not (some := await host.ask(Pick(_("Labels"), [(_("All"), "all"), (_("A selection"), "some")]))):
        return None
    options = [(f"{each.heading} {each.name}", each.name) for each in stickers_in(host.logbook)]
    return [] if some == "all" else await host.ask(PickSeveral(_("Labels"), options)) or None


async def export(host: Host, report: str, only: Sequence[str] | None = None) -> None:
    if report == "labels" and not only and (only := await _pick_labels(host)) is None:
        return
    wanted = Request(report, only=only or ())
    if report in ("daily-log", "ctf", "punch-list"):
        if (day := await pick_day(host) if report == "daily-log" else "") is None:
            return
        spaces = [(each.record.name,) * 2 for each in host.logbook.view().all(Space)]
        if (
            space := await host.ask(Pick(_("Space"), [(_("The whole ship"), ""), *spaces])) if spaces[1:] else ""
        ) is None:
            return
        wanted = Request(report, day or None, space or None)
    out = host.out_folder() / file_name(host.logbook, wanted)
    if not host.browser:
        if not (typed := await host.ask(Ask(_(TITLES[report]), _("Write it to:"), str(out)))):
            return
        out, question = Path(typed.strip()).expanduser(), _("{path} exists. Replace it?", path=typed)
        if out.is_file() and not await host.ask(Tell(_(TITLES[report]), question, _("Replace"))):
            return
    await write_report(host, wanted, out)


async def write_report(host: Host, wanted: Request, out: Path) -> None:
    for path in await host.with_progress(partial(_run, host.logbook.path, wanted, out)):
        host.hand_over(path)


def _run(logbook: Path, wanted: Request, out: Path, progress: Progress) -> list[Path]:
    """In a process of its own, which takes the typesetter's memory with it when it ends."""
    options = {"out": out.absolute(), "lang": language(), "day": wanted.day, "space": wanted.space}
    command = [sys.executable, "-m", "fieldlog", "export", str(logbook.absolute()), wanted.report, "--progress"]
    command += (f"--{name}={value}" for name, value in options.items() if value)
    command += (f"--only={name}" for name in wanted.only)
    pipes = {"stdin": subprocess.DEVNULL, "stdout": subprocess.PIPE, "stderr": subprocess.STDOUT}
    written, said = [], ""
    with subprocess.Popen(command, encoding="utf-8", errors="replace", **pipes) as child:  # type: ignore[call-overload]
        for line in child.stdout:
            if line.startswith("["):
                progress(*json.loads(line))
            elif line.startswith('"'):
                written.append(Path(json.loads(line)))
            else:
                said += line
    if child.returncode:
        raise InputError(said.removeprefix("fieldlog: ").strip() or _("The export was stopped."))
    return written
