"""Times a LUBM folder on qar, DuckDB and Spark: from the CSV files to a CSV file for each query."""

import json
import os
import time
from collections.abc import Callable
from pathlib import Path

import spark
from databases import DuckDb, columns, identifier, literal
from problem import Problem, read_csv, run


def seconds(work: Callable[[], object]) -> float:
    start = time.perf_counter()
    work()
    return time.perf_counter() - start


def on_duckdb(problem: Problem) -> None:
    export, database = problem.export("sql", "--dialect", "duckdb"), DuckDb()
    load = [
        f"CREATE TABLE {identifier(place)} AS FROM read_csv({literal(str(problem.data / f'{name}.csv'))}, "
        f"header = false, auto_detect = false, columns = {dict.fromkeys(columns(arity), 'VARCHAR')});"
        for (name, arity), place in export.bindings("facts").items()
    ]
    files = {place: problem.folder / f"duckdb-{index}.csv" for index, place in enumerate(export.outputs())}
    copy = [f"COPY {identifier(place)} TO {literal(str(file))} (HEADER false);" for place, file in files.items()]
    loading = seconds(lambda: database.execute("\n".join(load)))
    running = seconds(lambda: database.execute(export.text + "\n".join(copy)))
    problem.compare(export.answers([read_csv(file) for file in files.values()]))
    print(f"| DuckDB | {loading + running:.1f} s, of which {loading:.1f} s load the tables |", flush=True)


def on_spark(problem: Problem) -> None:
    export, results, cores = problem.export("pyspark"), problem.folder / "spark", os.cpu_count() or 1
    flags = ["--driver-memory", "8g", "--conf", f"spark.sql.shuffle.partitions={4 * cores}"]
    running = seconds(lambda: spark.submit(export, problem.data, results, f"local[{cores}]", *flags))
    problem.compare(spark.read_answers(export, results))
    print(f"| Spark | {running:.1f} s |", flush=True)


def main(qar: Path, lubm: Path, folder: Path) -> None:
    """Each engine runs once, and its rows are compared with ours outside the time."""
    problem = Problem(qar, "lubm", folder, [lubm / "rules", lubm / "queries"], lubm / "data", {})
    rows = sum(map(len, (problem.expected or {}).values()))
    print(f"{json.dumps(str(lubm))}: {rows} answers\n\n| engine | time |\n|---|---|")
    command = ["answer", *problem.inputs, "--data", problem.data, "--format", "csv", "-o", folder / "qar.csv"]
    print(f"| qar | {seconds(lambda: run(qar, *map(str, command))):.1f} s |", flush=True)
    on_duckdb(problem)
    on_spark(problem)
