"""Killed processes, full disks, and many writers."""

import os
import random
import shutil
import subprocess
import sys
import time

import pypdfium2
import pytest

from fieldlog import InputError, Logbook
from yard import FROZEN

BAY = {"place": "Bay 1", "air_temp": 20, "rh": 70}
OPEN = "import sys\nfrom fieldlog import Logbook\nbook = Logbook.open(sys.argv[1], by='A')\nprint(flush=True)\n"
ADD = f"print(book.add('shop', **{BAY}).id, flush=True)"


def started(code, *arguments):
    command = [sys.executable, "-c", OPEN + code, *map(str, arguments)]
    child = subprocess.Popen(command, stdin=subprocess.PIPE, stdout=subprocess.PIPE, text=True)
    child.stdout.readline()
    return child


def killed(child, seed, within):
    time.sleep(random.Random(seed).uniform(0, within))
    child.kill()
    child.communicate()


def held(path):
    with Logbook.open(path) as book:
        assert book.verify().intact
        return [each.id for each in book.entries("shop")]


@pytest.mark.skipif(os.name != "posix", reason="it forks")
def test_a_kill_loses_nothing_and_leaves_nothing_half_written():
    done = subprocess.run([sys.executable, "-m", "killing", "15"], cwd=FROZEN.parent, capture_output=True, text=True)
    assert (done.stderr, done.stdout.count(": 3")) == ("", 5)


@pytest.mark.parametrize("seed", range(3))
def test_a_killed_export_spares_the_earlier_file(boat, tmp_path, seed):
    (out := tmp_path / "record.pdf").write_bytes(b"earlier")
    code = "from fieldlog.cli import main; main(['export', sys.argv[1], 'construction', '-o', sys.argv[2]])"
    killed(started(code, boat.path, out), seed, within=2)
    assert out.read_bytes() == b"earlier" or len(pypdfium2.PdfDocument(out)) > 1


def test_a_full_disk_is_named_and_loses_nothing(boat):
    kept = boat.add("shop", **BAY)
    boat._store.pragma(f"max_page_count = {boat._store.pragma('page_count')}")
    with pytest.raises(InputError, match="is full"):
        boat.add("shop", attachments=[("scan.bin", bytes(500_000))], **BAY)
    assert held(boat.path) == [kept.id]


def test_eight_processes_write_at_once(boat):
    children = [started(f"sys.stdin.read()\nfor n in range(25): {ADD}", boat.path) for _n in range(8)]
    for child in children:
        child.stdin.close()  # the starting gun
    acknowledged = [line for child in children for line in child.stdout.read().split()]
    assert [child.wait() for child in children] == [0] * 8
    assert sorted(held(boat.path)) == sorted(acknowledged)
    assert len(acknowledged) == 200


def test_a_plain_copy_of_an_open_logbook_is_whole(boat, tmp_path):
    added = [boat.add("shop", **BAY).id for _n in range(20)]
    assert held(shutil.copy(boat.path, tmp_path / "copy.fieldlog")) == added
