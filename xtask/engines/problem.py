"""A problem, what `qar answer` says of it, and its exports."""

import csv
import json
import re
import subprocess
from dataclasses import dataclass, field
from functools import cached_property
from pathlib import Path

Row = tuple[str, ...]
Predicate = tuple[str, int]
# The sorted rows of each query, or None if the data is inconsistent.
Answers = dict[str, list[Row]] | None

STRING = r'"(?:[^"\\]|\\.)*"'
INCONSISTENT = 6


class Failure(Exception):
    """An engine or `qar` did not do what it should."""


def run(*command: str | Path, stdin: str = "", codes: tuple[int, ...] = (0,), env: dict[str, str] | None = None) -> str:
    """The output of a command that must end with one of `codes`. It passes bytes, so line ends stay as they are."""
    done = subprocess.run(command, input=stdin.encode(), capture_output=True, env=env, check=False)
    if done.returncode not in codes:
        raise Failure(
            f"{Path(command[0]).name}: exit {done.returncode}: {done.stderr.decode(errors='replace')[-1500:]}"
        )
    return done.stdout.decode()


def read_csv(path: Path) -> list[Row]:
    with path.open(encoding="utf-8", newline="") as file:
        return [tuple(row) for row in csv.reader(file) if row]


def write_csv(path: Path, rows: list[Row]) -> None:
    path.parent.mkdir(parents=True, exist_ok=True)
    with path.open("w", encoding="utf-8", newline="") as file:
        csv.writer(file).writerows(rows)


@dataclass
class Export:
    """A script, with the names that its header gives."""

    path: Path
    text: str

    def bindings(self, kind: str) -> dict[Predicate, str]:
        lines = re.findall(rf"^(?:--|#|%) {kind} ({STRING})/(\d+) in ({STRING})$", self.text, re.MULTILINE)
        return {(json.loads(name), int(arity)): json.loads(place) for name, arity, place in lines}

    def outputs(self) -> dict[str, int]:
        """The place and the width of each query, and last of the violations."""
        (violations,) = re.findall(rf"^(?:--|#|%) violated constraints in ({STRING})$", self.text, re.MULTILINE)
        widths = {place: max(arity, 1) for (_, arity), place in self.bindings("query").items()}
        return widths | {json.loads(violations): 1}

    def answers(self, rows: list[list[Row]]) -> Answers:
        """Reads the rows of each of the outputs as `qar answer` would give them. Repeats stay, to be noticed."""
        if rows[-1]:
            return None
        queries = zip(self.bindings("query"), rows)
        return {name: sorted(row[:arity] for row in found) for (name, arity), found in queries}


@dataclass
class Problem:
    """`facts` holds what is in the file or folder `data`. With `sparse`, an export is told which predicates have any."""

    qar: Path
    name: str
    folder: Path
    inputs: list[Path]
    data: Path
    facts: dict[Predicate, list[Row]] = field(repr=False)
    sparse: bool = True

    @cached_property
    def expected(self) -> Answers:
        text = run(self.qar, "answer", *self.inputs, "--data", self.data, "--format", "json", codes=(0, INCONSISTENT))
        result = json.loads(text)
        if result["status"] == "inconsistent":
            return None
        return {query["name"]: sorted(map(tuple, query["answers"])) for query in result["queries"]}

    def export(self, target: str, *flags: str | Path) -> Export:
        path = self.folder / f"export.{'py' if target == 'pyspark' else target}"
        self.folder.mkdir(parents=True, exist_ok=True)
        data = ["--data", str(self.data)] if self.sparse else []
        run(self.qar, "rewrite", *self.inputs, *data, "--to", target, *flags, "-o", path)
        return Export(path, path.read_bytes().decode())

    def tables(self, export: Export) -> list[tuple[str, int, list[Row]]]:
        """The place, width and rows of each table that the export reads."""
        return [
            (place, max(arity, 1), [row or ("true",) for row in self.facts.get((name, arity), [])])
            for (name, arity), place in export.bindings("facts").items()
        ]

    def write_tables(self, export: Export) -> Path:
        folder = self.folder / "tables"
        folder.mkdir(exist_ok=True)
        for place, _, rows in self.tables(export):
            write_csv(folder / f"{place}.csv", rows)
        return folder

    def compare(self, found: Answers) -> None:
        if found is None or self.expected is None:
            if found != self.expected:
                raise Failure(f"only {'the engine' if found is None else 'qar'} finds the data inconsistent")
            return
        for name in sorted(found.keys() | self.expected.keys()):
            got, wanted = found.get(name, []), self.expected.get(name, [])
            if got != wanted:
                differing = sorted(set(got) ^ set(wanted))[:3]
                raise Failure(f"{name!r} has {len(got)} rows instead of {len(wanted)}; they differ in {differing}")
