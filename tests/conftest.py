import asyncio
import inspect
import os

import pytest
from hypothesis import settings

from fieldlog import i18n
from fieldlog.cli import main
from serial_line import SerialLine
from yard import new_boat, new_bulker

settings.register_profile("seeded", derandomize=True, deadline=None, database=None)
settings.load_profile("seeded")


@pytest.hookimpl(tryfirst=True)
def pytest_pyfunc_call(pyfuncitem):
    if inspect.iscoroutinefunction(test := pyfuncitem.obj):
        asyncio.run(test(**{name: pyfuncitem.funcargs[name] for name in inspect.signature(test).parameters}))
        return True
    return None


@pytest.fixture(autouse=True)
def own_settings(tmp_path_factory, monkeypatch):
    """No test reads or writes the settings of whoever runs it, or depends on their locale."""
    monkeypatch.setenv("FIELDLOG_HOME", str(tmp_path_factory.mktemp("settings")))
    monkeypatch.setenv("LANGUAGE", "en")
    for name in ("FIELDLOG_USER", "FIELDLOG_PASSPHRASE"):
        monkeypatch.delenv(name, raising=False)
    i18n.set_language("en")


@pytest.fixture
def bulker(tmp_path):
    with new_bulker(tmp_path / "H-7.fieldlog") as book:
        yield book


@pytest.fixture
def boat(tmp_path):
    with new_boat(tmp_path / "F-3.fieldlog") as book:
        yield book


@pytest.fixture
def run(capsys):
    """Run the command in this process; returns its exit status, stdout and stderr."""

    def run(*arguments):
        with pytest.raises(SystemExit) as stopped:
            main([os.fspath(each) if isinstance(each, os.PathLike) else str(each) for each in arguments])
        return (int(stopped.value.code or 0), *capsys.readouterr())

    return run


@pytest.fixture
def photo(tmp_path):
    from PIL import Image

    Image.new("RGB", (320, 240), "teal").save(path := tmp_path / "weld, port.jpg")
    return path


@pytest.fixture
def line(tmp_path):
    yield (plugged := SerialLine(tmp_path / "COM3"))
    plugged.unplug()


@pytest.fixture
def export(run, tmp_path):
    def export(book, report, *more, name="out.pdf"):
        assert run("export", book.path, report, "-o", tmp_path / name, *more)[::2] == (0, "")
        return tmp_path / name

    return export


@pytest.fixture(scope="session")
def demo(tmp_path_factory):
    from fieldlog.demo import make_demo

    made = make_demo(tmp_path_factory.mktemp("demo"), lambda _done, _total: None)
    return {path.name: path for path in (*made.logbooks, *made.reports)}
