"""DuckDB in this process, and a PostgreSQL server of our own."""

import json
import os
import pwd
import shutil
import signal
import subprocess
import tempfile
import time
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from typing import Any, Protocol

import duckdb
from problem import Answers, Failure, Problem, Row, run


def identifier(name: str) -> str:
    return '"' + name.replace('"', '""') + '"'


def literal(text: str) -> str:
    return "'" + text.replace("'", "''") + "'"


def columns(width: int) -> list[str]:
    return [f"c{index}" for index in range(width)]


class Database(Protocol):
    dialect: str

    def clear(self) -> None:
        """Leaves none of the user's tables or views."""

    def execute(self, script: str) -> None: ...

    def read(self, widths: dict[str, int]) -> list[list[Row]]:
        """The rows of each table or view."""


class DuckDb:
    dialect = "duckdb"

    def __init__(self) -> None:
        self.clear()

    def clear(self) -> None:
        self.connection = duckdb.connect(config={"autoinstall_known_extensions": False})
        self.connection.execute("SET enable_progress_bar = false")

    def execute(self, script: str) -> None:
        try:
            with self.connection.cursor() as session:
                session.execute(script)
        except duckdb.Error as error:
            raise Failure(str(error)[:1500]) from error

    def read(self, widths: dict[str, int]) -> list[list[Row]]:
        return [self.connection.execute(f"SELECT * FROM {identifier(name)}").fetchall() for name in widths]


class Postgres:
    dialect = "postgres"

    def __init__(self, programs: Path, socket: Path) -> None:
        self.psql = [
            str(programs / "psql"),
            "-XqAt",
            "-v",
            "ON_ERROR_STOP=1",
            "-h",
            str(socket),
            "-U",
            "qar",
            "postgres",
        ]

    def query(self, script: str) -> str:
        return run(*self.psql, stdin=script, env=postgres_environment())

    def clear(self) -> None:
        self.execute("DROP SCHEMA public CASCADE; CREATE SCHEMA public;")

    def execute(self, script: str) -> None:
        self.query(script)

    def read(self, widths: dict[str, int]) -> list[list[Row]]:
        selects = [
            f"SELECT coalesce(jsonb_agg(ARRAY[{names}]), '[]') FROM {identifier(name)} AS t({names});"
            for name, width in widths.items()
            for names in [", ".join(columns(width))]
        ]
        return [list(map(tuple, json.loads(line))) for line in self.query("\n".join(selects)).split("\n")[:-1]]


def postgres_environment() -> dict[str, str]:
    """Without the user's PG variables, which could point at another server."""
    return {name: value for name, value in os.environ.items() if not name.startswith("PG")} | {
        "PGCLIENTENCODING": "UTF8"
    }


@contextmanager
def postgres(programs: Path) -> Iterator[Postgres]:
    """A server in a temporary folder. It listens on a socket there and on no port, and refuses to run as root."""
    folder = Path(tempfile.mkdtemp(prefix="qar-pg-"))
    try:
        how: dict[str, Any] = {"cwd": folder, "env": postgres_environment(), "stdout": subprocess.DEVNULL}
        if os.geteuid() == 0:
            nobody = pwd.getpwnam("nobody")
            os.chown(folder, nobody.pw_uid, nobody.pw_gid)
            how |= {"user": nobody.pw_uid, "group": nobody.pw_gid, "extra_groups": []}
        initdb = [
            str(programs / "initdb"),
            "-D",
            "data",
            "-U",
            "qar",
            "-A",
            "trust",
            "-E",
            "UTF8",
            "--no-locale",
            "--no-sync",
        ]
        subprocess.run(initdb, check=True, **how)
        settings = ["listen_addresses=", f"unix_socket_directories={folder}", "fsync=off", "log_min_messages=panic"]
        server = subprocess.Popen([str(programs / "postgres"), "-D", "data", *(f"--{one}" for one in settings)], **how)
        try:
            while subprocess.run([programs / "pg_isready", "-q", "-h", folder], check=False, **how).returncode != 0:
                if server.poll() is not None:
                    raise Failure("PostgreSQL did not start")
                time.sleep(0.1)
            yield Postgres(programs, folder)
        finally:
            server.send_signal(signal.SIGINT)
            server.wait()
    finally:
        shutil.rmtree(folder)


def create_table(name: str, width: int, rows: list[Row]) -> str:
    values = ",".join("(" + ",".join(map(literal, row)) + ")" for row in rows)
    create = f"CREATE TABLE {identifier(name)} ({', '.join(f'{column} text' for column in columns(width))});\n"
    return create + (f"INSERT INTO {identifier(name)} VALUES {values}; ANALYZE {identifier(name)};\n" if rows else "")


def answer(database: Database, problem: Problem) -> Answers:
    """Runs the script twice, and sees to it that the user's tables stay as they were."""
    export = problem.export("sql", "--dialect", database.dialect)
    tables = problem.tables(export)
    database.clear()
    database.execute("".join(create_table(*table) for table in tables) + export.text + export.text)
    found = database.read({name: width for name, width, _ in tables} | export.outputs())
    for (name, _, before), after in zip(tables, found):
        if sorted(before) != sorted(after):
            raise Failure(f"the table {name!r} has changed")
    return export.answers(found[len(tables) :])
