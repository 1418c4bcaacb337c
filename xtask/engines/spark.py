"""Spark on this machine: bound to the loopback address, without its web page."""

import os
import runpy
import sys
from collections.abc import Iterator
from contextlib import contextmanager
from pathlib import Path
from unittest.mock import patch

import duckdb
import pyspark
from databases import columns, create_table, literal
from problem import INCONSISTENT, Answers, Export, Failure, Problem, read_csv, run
from pyspark.errors import PySparkException
from pyspark.sql import SparkSession

ENVIRONMENT = {
    "SPARK_LOCAL_IP": "127.0.0.1",
    "SPARK_LOCAL_HOSTNAME": "localhost",
    "PYSPARK_PYTHON": sys.executable,
    # Java takes the encoding of file names from the locale.
    "LC_ALL": "C.UTF-8",
}


def settings(folder: Path) -> dict[str, str]:
    return {
        "spark.driver.host": "127.0.0.1",
        "spark.driver.bindAddress": "127.0.0.1",
        "spark.ui.enabled": "false",
        "spark.ui.showConsoleProgress": "false",
        "spark.log.level": "ERROR",
        "spark.local.dir": str(folder / "spark-local"),
        "spark.sql.warehouse.dir": str(folder / "spark-warehouse"),
    }


@contextmanager
def session(folder: Path) -> Iterator[None]:
    """One session for many scripts, set up for small data."""
    small = {
        "spark.sql.shuffle.partitions": "1",
        "spark.sql.codegen.wholeStage": "false",
        "spark.sql.adaptive.enabled": "false",
    }
    with patch.dict(os.environ, ENVIRONMENT):
        builder = SparkSession.builder.master("local[2]").config(
            "spark.driver.extraJavaOptions", "-XX:TieredStopAtLevel=1"
        )
        spark = builder.config(map={**settings(folder), **small}).getOrCreate()
    try:
        yield
    finally:
        gateway = getattr(pyspark.SparkContext._gateway, "proc")  # noqa: B009
        spark.stop()
        # The JVM ends when its standard input does.
        gateway.stdin.close()
        gateway.wait()


def in_session(problem: Problem, parquet: bool = False) -> Answers:
    export = problem.export("pyspark")
    data, results = problem.write_tables(export), problem.folder / "spark"
    flags = ["--format", "parquet", "--checkpoints", str(problem.folder / "checkpoints")] if parquet else []
    for place, width, rows in problem.tables(export) if parquet else []:
        with_null = f"SELECT * FROM t UNION ALL SELECT {', '.join('NULL' for _ in columns(width))}"
        copy = f"COPY ({with_null}) TO {literal(str(data / f'{place}.parquet'))}"
        duckdb.connect().execute(create_table("t", width, rows) + copy)
    try:
        with patch.object(sys, "argv", [str(export.path), str(data), str(results), "--overwrite", *flags]):
            runpy.run_path(str(export.path), run_name="__main__")
    except SystemExit as end:
        if end.code not in (0, INCONSISTENT):
            raise Failure(f"the script ended with {end.code}") from end
    except PySparkException as error:
        raise Failure(str(error)[:1500]) from error
    return read_answers(export, results)


def submit(export: Export, data: Path, results: Path, master: str, *flags: str) -> None:
    """Runs `spark-submit`. Workers write into Spark's home, so it gets one of links beside the script."""
    folder = export.path.parent
    home = folder / "spark-home"
    home.mkdir(exist_ok=True)
    for part in ("bin", "jars", "python"):
        if not (home / part).exists():
            (home / part).symlink_to(Path(pyspark.__file__).parent / part)
    (home / "RELEASE").touch()
    environment = os.environ | ENVIRONMENT | {"SPARK_HOME": str(home)}
    options = [word for name, value in settings(folder).items() for word in ("--conf", f"{name}={value}")]
    command = [str(home / "bin/spark-submit"), "--master", master, *options, *flags]
    run(*command, export.path, data, results, "--overwrite", codes=(0, INCONSISTENT), env=environment)


def on_two_workers(problem: Problem) -> Answers:
    export, results = problem.export("pyspark"), problem.folder / "cluster"
    submit(
        export,
        problem.write_tables(export),
        results,
        "local-cluster[2,1,1024]",
        "--conf",
        "spark.sql.shuffle.partitions=4",
    )
    return read_answers(export, results)


def read_answers(export: Export, results: Path) -> Answers:
    parts = [sorted((results / place).glob("part-*.csv")) for place in export.outputs()]
    if not (results / list(export.outputs())[-1] / "_SUCCESS").exists():
        raise Failure("the script wrote no violations")
    return export.answers([[row for part in files for row in read_csv(part)] for files in parts])
