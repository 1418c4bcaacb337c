"""Load CSV files into DuckDB tables of text, and do nothing else."""

import sys

import duckdb

connection = duckdb.connect()
for number, path in enumerate(sys.argv[1:]):
    connection.execute(
        f"CREATE TABLE t{number} AS FROM read_csv(?, header = false, delim = ',', all_varchar = true)",
        [path],
    )
