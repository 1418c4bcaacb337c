"""Runs the exports on real engines and compares their rows with `qar answer`. `cargo xtask engines` starts this."""

import argparse
import shutil
import signal
import sys
import tempfile
import time
from collections.abc import Callable, Iterable
from functools import partial
from pathlib import Path

import databases
import reasoners
import spark
import timing
from inputs import AWKWARD, Inputs
from problem import Answers, Failure, Problem
from scenarios import SCENARIOS

Check = tuple[str, Callable[[], None]]


class Tally:
    def __init__(self, only: str) -> None:
        self.only = only
        self.passed = self.failed = 0

    def wants(self, engine: str) -> bool:
        return self.only in ("", engine)

    def run(self, engine: str, checks: Iterable[Check]) -> None:
        start, before = time.monotonic(), self.passed
        for name, check in checks:
            try:
                check()
                self.passed += 1
            except Failure as failure:
                self.failed += 1
                print(f"FAILED {engine} {name}: {failure}", flush=True)
        print(f"{engine}: {self.passed - before} right in {time.monotonic() - start:.0f} s", flush=True)


def comparisons(engine: Callable[[Problem], Answers], problems: list[Problem]) -> list[Check]:
    def compare(problem: Problem) -> None:
        problem.compare(engine(problem))

    return [(problem.name, partial(compare, problem)) for problem in problems]


def database_checks(database: databases.Database, inputs: Inputs, problems: list[Problem]) -> list[Check]:
    def play(scenario: Callable[[databases.Database, Inputs], None]) -> None:
        database.clear()
        scenario(database, inputs)

    scenarios: list[Check] = [(scenario.__name__, partial(play, scenario)) for scenario in SCENARIOS]
    return scenarios + comparisons(partial(databases.answer, database), problems)


def check(options: argparse.Namespace, inputs: Inputs) -> Tally:
    full, suites, tally = options.full, options.suites, Tally(options.only)
    generated = inputs.generated(200 if full else 30)
    horn = [inputs.awkward(AWKWARD), *inputs.shaped(), *generated]
    disjunctive = inputs.generated(200 if full else 30, disjunctive=True)
    on_spark = [horn[0], *generated[:10]] if full else [inputs.awkward(AWKWARD[:5]), generated[1]]
    if suites:
        ontologies = sorted(path.parent for path in suites.glob("ontologies/*/rules.dlgp"))
        lubm = inputs.chasebench("lubm", suites / "chasebench/lubm", "rules", "queries")
        horn += [lubm, *map(inputs.ontology, ontologies[::5] if full else ontologies[:2])]
        if full:
            horn.append(inputs.chasebench("doctors", suites / "chasebench/doctors", "doctors.st-tgds.txt", "queries"))
            disjunctive.append(inputs.chasebench("lubm-or", suites / "chasebench/lubm", "rules", "disjunctive.dlgp"))
            on_spark.append(lubm)

    if tally.wants("duckdb"):
        tally.run("duckdb", database_checks(databases.DuckDb(), inputs, horn))
    if tally.wants("postgres"):
        with databases.postgres(options.postgres) as server:
            tally.run("postgres", database_checks(server, inputs, horn))
    if tally.wants("clingo"):
        tally.run("clingo", comparisons(reasoners.clingo, horn + disjunctive))
    if tally.wants("nemo") and shutil.which("nmo"):
        tally.run("nemo", comparisons(reasoners.nemo, horn))
    elif tally.wants("nemo"):
        print("nemo: not run, since nmo is not on PATH")
    if tally.wants("spark"):
        with spark.session(inputs.folder):
            on_parquet = comparisons(partial(spark.in_session, parquet=True), generated[:1])
            tally.run("spark", comparisons(spark.in_session, on_spark) + on_parquet)
        if full:
            tally.run("spark on two workers", comparisons(spark.on_two_workers, [inputs.awkward(AWKWARD[:5])]))
    return tally


def main() -> int:
    parser = argparse.ArgumentParser(prog="cargo xtask engines", description=__doc__)
    parser.add_argument("--qar", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("--postgres", type=Path, required=True, help=argparse.SUPPRESS)
    parser.add_argument("suites", type=Path, nargs="?", help="the folder with chasebench/ and ontologies/")
    parser.add_argument("--full", action="store_true", help="more and larger problems")
    parser.add_argument("--only", default="", choices=["duckdb", "postgres", "clingo", "nemo", "spark"])
    parser.add_argument("--time", type=Path, metavar="LUBM", help="time a folder with rules/, queries/ and data/")
    options = parser.parse_args()
    # Servers are stopped on the way out of their `with`, which a bare SIGTERM would skip.
    signal.signal(signal.SIGTERM, lambda *_: sys.exit(1))
    with tempfile.TemporaryDirectory(prefix="qar-engines-") as folder:
        if options.time:
            timing.main(options.qar, options.time.resolve(), Path(folder))
            return 0
        tally = check(options, Inputs(options.qar, Path(folder)))
        if tally.failed:
            kept = shutil.copytree(folder, f"{folder}-failed", symlinks=True)
            print(f"the problems and their exports are in {kept}")
    print(f"{tally.passed} passed, {tally.failed} failed")
    return int(tally.failed > 0 or tally.passed == 0)


if __name__ == "__main__":
    sys.exit(main())
