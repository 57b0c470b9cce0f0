"""The hub, on a PostgreSQL server that these tests start on loopback."""

import os
import secrets
import shutil
import socket
import subprocess
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg
import pytest

from fieldlog import InputError, Logbook
from yard import needs

BAY = {"place": "Bay 1", "air_temp": 20, "rh": 70}
PASSWORD = "tablet-s3cret"


class Server:
    def __init__(self, folder):
        found = shutil.which("pg_ctl") or max(Path("/usr/lib/postgresql").glob("*/bin/pg_ctl"), default=None)
        self.program, self.data = needs(found, "PostgreSQL"), Path(folder) / "data"
        self.user = "postgres" if os.name == "posix" and os.geteuid() == 0 else None  # it will not run as root
        if self.user:
            shutil.chown(folder, self.user)
        with socket.create_server(("127.0.0.1", 0)) as free:
            self.port = free.getsockname()[1]
        self.control("init", "-o", "--username=admin --auth=trust --encoding=UTF8 --no-sync --locale=C")
        rules = "host all admin 127.0.0.1/32 trust\nhost all all 127.0.0.1/32 scram-sha-256\n"
        (self.data / "pg_hba.conf").write_text(rules, "utf-8")

    def control(self, *arguments):
        command = [self.program, "-D", self.data, *arguments]
        subprocess.run(command, user=self.user, cwd=self.data.parent, check=True, stdout=subprocess.DEVNULL)

    def start(self):
        self.control("start", "-l", self.data / "log", "-o", f"-p {self.port} -h 127.0.0.1 -c unix_socket_directories=")

    def url(self, database, who="admin"):
        return f"postgresql://{who}@127.0.0.1:{self.port}/{database}"

    def sql(self, statement, database="postgres"):
        with psycopg.connect(self.url(database), autocommit=True) as connection:
            connection.execute(statement)


@pytest.fixture(scope="module")
def server():
    with TemporaryDirectory() as folder:
        server = Server(folder)
        server.start()
        server.sql(f"CREATE ROLE tablet LOGIN PASSWORD '{PASSWORD}'")
        yield server
        server.control("stop", "-m", "immediate")


@pytest.fixture
def hub(server, bulker):
    """The address for a tablet, whose role may only read and insert. Another ship is there already."""
    server.sql(f"CREATE DATABASE {(name := f'yard_{secrets.token_hex(4)}')}")
    bulker.sync(server.url(name))
    server.sql("GRANT SELECT, INSERT ON fieldlog_entry, fieldlog_attachment TO tablet", name)
    return server.url(name, f"tablet:{PASSWORD}")


def test_a_new_tablet_is_set_up_from_nothing_and_only_what_is_missing_moves(hub, boat, photo, run, tmp_path):
    entry = boat.add("shop", attachments=[photo], **BAY)
    assert boat.hub() == (None, 4)
    assert (boat.sync(hub).sent, boat.hub()[1]) == (4, 0)
    path = tmp_path / "new.fieldlog"
    assert run("sync", path, hub, "--hull", "F-3")[0] == 0
    with Logbook.open(path, by="B") as tablet:
        assert tablet.attachment(entry.attachments[0]) == photo.read_bytes()
        tablet.add("shop", **BAY)
        boat.add("shop", **BAY)
        assert boat.hub()[1] == 1
        moved = [book.sync(hub) for book in (tablet, boat, tablet, boat)]
        assert [(each.sent, each.received) for each in moved] == [(1, 0), (1, 1), (0, 1), (0, 0)]
        assert tablet.fingerprint == boat.fingerprint
    assert PASSWORD.encode() not in boat.path.read_bytes() + path.read_bytes()


def test_a_sync_resumes_after_the_hub_dies(server, hub, boat):
    with boat.together():
        for _n in range(1100):
            boat.add("shop", **BAY)
    with pytest.raises(InputError, match="sync again") as failure:
        boat.sync_with(hub, lambda _done, _total: server.control("stop", "-m", "immediate"))
    server.start()
    assert PASSWORD not in str(failure.value)
    assert boat.sync(hub).sent == 1103 - 500


@pytest.mark.parametrize(
    "statement",
    [
        "UPDATE fieldlog_entry SET body = replace(body, '\"20\"', '\"25\"')",
        "UPDATE fieldlog_attachment SET content = 'x'",
    ],
)
def test_what_was_altered_on_the_hub_is_not_taken(server, hub, boat, photo, statement):
    with Logbook.open(boat.backup()) as tablet:
        boat.add("shop", attachments=[photo], **BAY)
        boat.sync(hub)
        server.sql(statement, hub.rpartition("/")[2])
        with pytest.raises(InputError, match="altered"):
            tablet.sync(hub)
        assert (tablet.entries("shop"), tablet.verify().intact) == ([], True)


def test_a_wrong_password_is_refused_and_never_repeated(hub, boat, run):
    status, out, error = run("sync", boat.path, hub.replace(PASSWORD, "wr0ng-one"))
    assert (status, "authentication failed" in error, "wr0ng-one" in out + error) == (2, True, False)
