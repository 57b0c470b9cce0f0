"""Unattended logging, on a pseudo-terminal."""

import queue
import subprocess
import sys
from contextlib import contextmanager

import pytest

from fieldlog.instruments.ports import Listener, Port
from serial_line import dew_point, film


@contextmanager
def listening(book, line, *options):
    command = [
        sys.executable,
        "-m",
        "fieldlog",
        "listen",
        book.path,
        f"{line.path}=Meter",
        "place=Bay",
        "--by=A",
        *options,
    ]
    with subprocess.Popen(command, stdout=subprocess.PIPE, stderr=subprocess.STDOUT, encoding="utf-8") as child:
        try:
            yield lambda text: next(each for each in child.stdout if text in each)
            assert child.wait(60) == 0
        finally:
            child.kill()


def test_it_logs_each_verdict_and_goes_on_after_an_unplugging(boat, line):
    boat.add("instrument", name="Meter", calibrated_until="2099-12-31")
    with listening(boat, line, "--kind=shop", "--count=3", "--every=60") as says:
        says("Listening")
        line.send(dew_point(20, 70, 19), dew_point(21, 70, 19), film(340), dew_point(14, 70, 19))
        assert ("20 °C" in says("PASS"), "340" in says("No climate"), "14 °C" in says("FAIL")) == (True,) * 3
        line.send(dew_point(20, 70, 19)[:12])
        line.unplug()
        says("Unplugged")
        line.plug_in()
        says("Connected")
        line.send("\r\n", dew_point(13, 70, 19), dew_point(20, 300, 19))
        says("Not saved")
        boat.correct(boat.entries("instrument")[0].id, reason="lapsed", calibrated_until=None)
        line.send(dew_point(22, 70, 19))
    logged = [(e.fields["air_temp"], e.fields["instrument"], e.fields["captured"]) for e in boat.entries("shop")]
    assert logged == [(air, "Meter", True) for air in (20, 14, 22)]


def test_a_figure_that_is_corrected_is_no_longer_as_read(boat):
    entry = boat.add("shop", place="Bay", air_temp=20, rh=70, captured=True)
    assert boat.correct(entry.id, reason="x", place="Store").fields["captured"]
    assert "captured" not in boat.correct(entry.id, reason="x", rh=60).fields


def test_a_scale_that_must_be_asked_is_asked(line):
    listener = Listener(Port.read(f"{line.path},ask"), (messages := queue.SimpleQueue()).put)
    assert line.heard() == b"S\r\n"
    line.send("S S      100.00 g\r\n")
    assert str(messages.get(timeout=60)) == "100.00 g"
    listener.stop()


@pytest.mark.parametrize(
    ("words", "cause"),
    [
        (["absent", "place=Bay"], "cannot be opened"),
        (["COM3,fast"], "no setting"),
        (["COM3"], "place: is required"),
        (["COM3", "--kind=mix"], "only climate"),
    ],
)
def test_what_cannot_work_is_refused_at_once(boat, run, words, cause):
    status, _out, error = run("listen", boat.path, *words, "--by=A")
    assert (status, cause in error, run("listen", boat.path)[0]) == (2, True, 0)
