"""Evaluates Datalog on DataFrames: stratum by stratum, and semi-naively where it is recursive."""

from __future__ import annotations

import argparse
import json
import sys
from collections.abc import Sequence
from typing import NamedTuple

from pyspark.sql import Column, DataFrame, SparkSession
from pyspark.sql import functions as F

INCONSISTENT = 6


class Rule(NamedTuple):
    """An atom is a relation with its terms. A number is a variable, and a string a constant."""

    head: Sequence[int | str]
    body: Sequence[tuple[str, Sequence[int | str]]]
    unless: tuple[str, Sequence[int | str]] | None = None


class Step(NamedTuple):
    """A relation, read from a file or derived from itself and earlier steps. It is checkpointed if `keep` is set."""

    relation: str
    width: int
    keep: bool = False
    file: str | None = None
    rules: Sequence[Rule] = ()


class Output(NamedTuple):
    """A relation to write."""

    relation: str
    folder: str
    titles: Sequence[str]


def columns(width: int) -> list[str]:
    return [f"c{index}" for index in range(width)]


def union(frames: list[DataFrame]) -> DataFrame:
    """Pairs the frames off, so that the plan stays shallow."""
    while len(frames) > 1:
        pairs = [left.union(right) for left, right in zip(frames[::2], frames[1::2])]
        frames = pairs + frames[2 * len(pairs) :]
    return frames[0]


def match(frame: DataFrame, terms: Sequence[int | str]) -> DataFrame:
    """The rows that fit the terms, with a column for each variable."""
    bound: dict[int, Column] = {}
    for name, term in zip(columns(len(terms)), terms):
        if isinstance(term, str):
            frame = frame.where(F.col(name) == term)
        elif term in bound:
            frame = frame.where(F.col(name) == bound[term])
        else:
            bound[term] = F.col(name)
    return frame.select([column.alias(f"x{variable}") for variable, column in bound.items()])


def join(frames: list[DataFrame]) -> DataFrame:
    """The natural join. It starts with the first frame and puts off cross products."""
    result, *rest = frames
    while rest:
        shared = [sorted(set(result.columns) & set(frame.columns)) for frame in rest]
        best = max(range(len(rest)), key=lambda index: len(shared[index]))
        frame = rest.pop(best)
        result = result.join(frame, shared[best]) if shared[best] else result.crossJoin(frame)
    return result


class Evaluation:
    """The relations of the steps that were run so far. Their columns are strings named c0, c1 and so on."""

    def __init__(self, spark: SparkSession, options: argparse.Namespace) -> None:
        self.spark = spark
        self.options = options
        self.relations: dict[str, DataFrame] = {}

    def run(self, step: Step) -> None:
        recursive = [rule for rule in step.rules if any(relation == step.relation for relation, _ in rule.body)]
        if step.file is not None:
            frame = self.read(step.file, step.width)
        else:
            parts = [self.apply(rule) for rule in step.rules if rule.body and rule not in recursive]
            facts = [rule.head for rule in step.rules if not rule.body]
            if facts or not parts:
                parts.append(self.listed(facts, step.width))
            frame = union(parts).distinct()
        self.relations[step.relation] = self.checkpoint(frame)[0] if step.keep else frame
        if recursive:
            self.fixpoint(step.relation, recursive)

    def fixpoint(self, relation: str, rules: list[Rule]) -> None:
        """Each round joins the rows that the last one found with all others, until it finds none."""
        delta = self.relations[relation]
        while True:
            known = self.relations[relation]
            derived = [
                self.apply(rule, (position, delta))
                for rule in rules
                for position, (read, _) in enumerate(rule.body)
                if read == relation
            ]
            delta, count = self.checkpoint(union(derived).distinct().join(known, known.columns, "left_anti"))
            if count == 0:
                return
            self.relations[relation] = self.checkpoint(known.union(delta))[0]

    def apply(self, rule: Rule, delta: tuple[int, DataFrame] | None = None) -> DataFrame:
        """What the rule derives. `delta` replaces the relation of the atom at one position."""
        sources = [(self.relations[relation], terms) for relation, terms in rule.body]
        if delta is not None:
            position, rows = delta
            sources.insert(0, (rows, sources.pop(position)[1]))
        matches = join([match(frame, terms) for frame, terms in sources])
        if rule.unless is not None:
            excluded = match(self.relations[rule.unless[0]], rule.unless[1])
            matches = matches.join(excluded, excluded.columns, "left_anti")
        head = [F.lit(term) if isinstance(term, str) else F.col(f"x{term}") for term in rule.head]
        return matches.select([term.alias(name) for term, name in zip(head, columns(len(head)))])

    def checkpoint(self, frame: DataFrame) -> tuple[DataFrame, int]:
        """Cuts the frame's lineage, and counts its rows.

        A checkpoint inherits the size that Spark estimates for its plan. That grows with every join, so it would
        rule out broadcasts and, over many rounds, outgrow the data. A cached frame has its true size.
        """
        cached = frame.coalesce(4 * self.spark.sparkContext.defaultParallelism).persist()
        count = cached.count()
        rows = cached.select("*")
        result = rows.checkpoint() if self.options.checkpoints else rows.localCheckpoint()
        cached.unpersist()
        return result, count

    def listed(self, rows: list[Sequence[int | str]], width: int) -> DataFrame:
        """Rows that the program itself states."""
        row = F.explode(F.from_json(F.lit(json.dumps(rows)), "array<array<string>>")).alias("row")
        cells = [F.col("row")[index].alias(name) for index, name in enumerate(columns(width))]
        return self.spark.range(1, numPartitions=1).select(row).select(cells)

    def read(self, file: str, width: int) -> DataFrame:
        path, names = f"{self.options.data}/{file}.{self.options.format}", columns(width)
        if self.options.format == "csv":
            return self.read_csv(path, names)
        table = self.spark.read.parquet(path)
        if len(table.columns) != width:
            sys.exit(f"{path} has {len(table.columns)} columns, and its predicate has {width}")
        return table.toDF(*names).select([F.col(name).cast("string").alias(name) for name in names]).dropna()

    def read_csv(self, path: str, names: list[str]) -> DataFrame:
        """Cells as they are spelled. An empty row is skipped, and one that cannot be read exactly is an error."""
        table = self.spark.read.csv(
            path,
            schema=", ".join(f"{name} string" for name in [*names, "ragged"]),
            columnNameOfCorruptRecord="ragged",
            sep=self.options.separator,
            encoding=self.options.encoding,
            header=self.options.header,
            escape='"',
            multiLine=True,
            # Spark would take the first line break for the file's line end, even one within quotes.
            lineSep="\n",
        ).fillna("", names)
        table = table.withColumn(names[-1], F.regexp_replace(names[-1], "\r\\z", ""))
        row, encoding = F.concat(*names), self.options.encoding
        ragged = F.concat(F.lit(f"{path}: a row does not have {len(names)} columns: "), "ragged")
        undecoded = f"{path} is not {encoding} with LF or CRLF line ends: name its encoding with --encoding"
        is_fact = (
            F.when(F.translate("ragged", f"{self.options.separator}\r\n", "") == "", False)
            .when(row.rlike(r"\ufffd|\x00|\r(?!\n)"), F.raise_error(undecoded))
            .when(F.col("ragged").isNotNull(), F.raise_error(ragged))
            .otherwise(row != "")
        )
        return table.where(is_fact).select(names)

    def write(self, output: Output) -> None:
        writer = self.relations[output.relation].toDF(*output.titles).write
        writer = writer.mode("overwrite" if self.options.overwrite else "errorifexists")
        path = f"{self.options.answers}/{output.folder}"
        if self.options.output_format == "parquet":
            writer.parquet(path)
        else:
            writer.csv(path, escape='"', ignoreLeadingWhiteSpace=False, ignoreTrailingWhiteSpace=False)


def parse_arguments() -> argparse.Namespace:
    parser = argparse.ArgumentParser(description="Answers the queries of a rewriting.")
    parser.add_argument("data", help="the folder with a file or folder NAME.csv or NAME.parquet for each predicate")
    parser.add_argument("answers", help="the folder that gets a folder for each query")
    parser.add_argument("--format", choices=["csv", "parquet"], default="csv", help="of the data")
    parser.add_argument("--output-format", choices=["csv", "parquet"], default="csv", help="of the answers")
    parser.add_argument("--header", action="store_true", help="skip the first row of each CSV file")
    parser.add_argument("--separator", default=",", help="of the CSV files")
    parser.add_argument("--encoding", default="UTF-8", help="of the CSV files")
    parser.add_argument("--overwrite", action="store_true", help="replace the answers of an earlier run")
    parser.add_argument("--checkpoints", metavar="FOLDER", help="keep checkpoints here rather than on the executors")
    return parser.parse_args()


def main(steps: Sequence[Step], queries: Sequence[Output], violations: Output) -> int:
    options = parse_arguments()
    spark = SparkSession.builder.appName("qar").getOrCreate()
    # Inferring constraints takes exponential time on long joins, and pruning columns hides ragged rows.
    spark.conf.set("spark.sql.constraintPropagation.enabled", "false")
    spark.conf.set("spark.sql.csv.parser.columnPruning.enabled", "false")
    spark.conf.set("spark.sql.optimizer.canChangeCachedPlanOutputPartitioning", "true")
    if options.checkpoints:
        spark.sparkContext.setCheckpointDir(options.checkpoints)
    evaluation = Evaluation(spark, options)
    for step in steps:
        evaluation.run(step)
    evaluation.write(violations)
    if not evaluation.relations[violations.relation].isEmpty():
        print(f"the data is inconsistent: see {options.answers}/{violations.folder}", file=sys.stderr)
        return INCONSISTENT
    for query in queries:
        evaluation.write(query)
    return 0
