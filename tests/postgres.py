"""A PostgreSQL server on loopback. `python -m postgres COMMAND...` runs a command with FIELDLOG_TEST_HUB set to one."""

import os
import shutil
import socket
import subprocess
import sys
from contextlib import contextmanager
from pathlib import Path
from tempfile import TemporaryDirectory

import psycopg

from yard import needs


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


@contextmanager
def running():
    with TemporaryDirectory() as folder:
        (server := Server(folder)).start()
        try:
            yield server
        finally:
            server.control("stop", "-m", "immediate")


if __name__ == "__main__":
    with running() as server:
        sys.exit(subprocess.call(sys.argv[1:], env=os.environ | {"FIELDLOG_TEST_HUB": server.url("postgres")}))
