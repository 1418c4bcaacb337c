"""What an SQL script promises besides its answers."""

from collections.abc import Callable

from databases import Database
from inputs import Inputs
from problem import Failure, Row

RULES = """
person(X) :- student(X).
person(Y) :- advisor(X,Y).
[unadvised] ! :- student(X), advisor(X,X).
[people] ?(X) :- person(X).
"""
TABLES = """
CREATE TABLE student (id integer); INSERT INTO student VALUES (1), (NULL);
CREATE TABLE advisor (a integer, b varchar(9)); INSERT INTO advisor VALUES (1, 'ann'), (NULL, 'bob');
CREATE TABLE person (name text);
"""


def script(database: Database, inputs: Inputs, rules: str = RULES, mapping: str | None = None) -> str:
    problem = inputs.written("scenario", rules, {}, "data")
    problem.sparse = False
    flags = ["--dialect", database.dialect]
    if mapping is not None:
        (problem.folder / "tables.map").write_text(mapping, "utf-8")
        flags += ["--mapping", str(problem.folder / "tables.map")]
    return problem.export("sql", *flags).text


def expect(database: Database, view: str, *values: str) -> None:
    found: list[Row] = sorted(database.read({view: 1})[0])
    if found != [(value,) for value in values]:
        raise Failure(f"{view} has {found} instead of {values}")


def expect_refusal(database: Database, text: str, *words: str) -> None:
    try:
        database.execute(text)
    except Failure as failure:
        if not any(word in str(failure) for word in words):
            raise
    else:
        raise Failure(f"the script ran, and did not complain of {words}")


def views_skip_nulls_and_follow_the_data(database: Database, inputs: Inputs) -> None:
    database.execute(TABLES + script(database, inputs))
    expect(database, "people", "1", "ann")
    expect(database, "violations")
    database.execute("INSERT INTO advisor VALUES (1, '1'), (2, 'eve');")
    expect(database, "people", "1", "ann", "eve")
    ((statement,),) = database.read({"violations": 1})[0]
    if "unadvised" not in statement:
        raise Failure(f"the violation is {statement!r}")


def a_mapping_binds_tables_columns_and_selects(database: Database, inputs: Inputs) -> None:
    mapping = """
advisor = Campus."Staff List"(pupil, Boss)
student = SELECT pupil + 100 FROM campus."Staff List" -- no; not the end
          WHERE note <> ';'
student = people
* = none
"""
    database.execute("""
CREATE SCHEMA IF NOT EXISTS campus; DROP TABLE IF EXISTS campus."Staff List";
CREATE TABLE campus."Staff List" (note text, boss text, pupil integer);
INSERT INTO campus."Staff List" VALUES (NULL, 'ann', 1), ('', NULL, 2), (';', 'bob', NULL);
CREATE TABLE people (name text); INSERT INTO people VALUES ('eve');
""")
    database.execute(script(database, inputs, mapping=mapping))
    expect(database, "people_1", "102", "ann", "eve")
    expect(database, "people", "eve")
    too_wide = script(database, inputs, mapping='student = campus."Staff List"\nperson = people\n* = none')
    expect_refusal(database, too_wide, "same number of")


def an_unfit_table_is_refused(database: Database, inputs: Inputs) -> None:
    database.execute(TABLES + "ALTER TABLE student ADD COLUMN age integer;")
    expect_refusal(database, script(database, inputs), 'no table "student" with 1 column')
    database.execute("ALTER TABLE student DROP COLUMN age; DROP TABLE person;")
    expect_refusal(database, script(database, inputs), 'no table "person"')


def the_users_view_is_never_replaced(database: Database, inputs: Inputs) -> None:
    database.execute(TABLES + "CREATE VIEW people AS SELECT 'mine' AS name;")
    expect_refusal(database, script(database, inputs), "one of your tables or views")
    expect(database, "people", "mine")


def changed_rules_keep_the_users_views_on_the_answers(database: Database, inputs: Inputs) -> None:
    database.execute(TABLES + script(database, inputs) + "CREATE VIEW report AS SELECT * FROM people;")
    database.execute(script(database, inputs, "[people] ?(X) :- student(X)."))
    expect(database, "report", "1")


def a_cell_that_spells_two_constants_is_a_violation(database: Database, inputs: Inputs) -> None:
    rules = '[name] ?(X) :- advisor(X,ann). [text] ?(X) :- advisor(X,"ann").'
    database.execute(TABLES + script(database, inputs, rules))
    expect(database, "violations", 'the cell "ann" may be either of two constants')


def a_collation_merges_no_values(database: Database, inputs: Inputs) -> None:
    first, second = ("NOCASE", "NOACCENT") if database.dialect == "duckdb" else ('"C"', '"POSIX"')
    database.execute(f"""
CREATE TABLE a (x text COLLATE {first}); INSERT INTO a VALUES ('ann'), ('Ann'), ('Bob');
CREATE TABLE b (x text COLLATE {second}); INSERT INTO b VALUES ('ann'), ('Ann'), ('bob');
{script(database, inputs, "[both] ?(X) :- a(X), b(X).")}""")
    expect(database, "both", "Ann", "ann")


SCENARIOS: list[Callable[[Database, Inputs], None]] = [
    views_skip_nulls_and_follow_the_data,
    a_mapping_binds_tables_columns_and_selects,
    an_unfit_table_is_refused,
    the_users_view_is_never_replaced,
    changed_rules_keep_the_users_views_on_the_answers,
    a_cell_that_spells_two_constants_is_a_violation,
    a_collation_merges_no_values,
]
