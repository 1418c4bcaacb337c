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


def use(database: Database, *schemas: str) -> str:
    """Makes the first of the schemas the current one, for the rest of a script."""
    path = ",".join(schemas)
    return f"SET search_path = '{path}';" if database.dialect == "duckdb" else f"SET search_path = {path};"


def two_schemas(database: Database) -> None:
    for schema in ("one", "two"):
        database.execute(f"""
DROP SCHEMA IF EXISTS {schema} CASCADE; CREATE SCHEMA {schema};
CREATE TABLE {schema}.m (x text); INSERT INTO {schema}.m VALUES ('from {schema}');
CREATE TABLE {schema}.link (x text, y text); INSERT INTO {schema}.link VALUES ('from {schema}', 'to {schema}');
CREATE TABLE {schema}.bad (x text);""")


def expect_from(database: Database, reader: str, view: str, *values: str) -> None:
    """Reads a view in a session whose current schema is `reader`."""
    copy = f"CREATE TABLE {'main' if database.dialect == 'duckdb' else 'public'}.seen AS SELECT * FROM {view};"
    database.execute(f"DROP TABLE IF EXISTS seen; {use(database, reader)} {copy}")
    expect(database, "seen", *values)


def each_schema_shows_its_own_data(database: Database, inputs: Inputs) -> None:
    rules = "[good] ! :- m(X), bad(X). [q] ?(X) :- m(X)."
    for more, kinds in [("", ["from"]), ("m(Y) :- m(X), link(X,Y).", ["from", "to"])]:
        two_schemas(database)
        database.execute("INSERT INTO one.bad VALUES ('from one');")
        text = script(database, inputs, rules + more)
        database.execute(use(database, "one") + text)
        expect_from(database, "two", "one.q", *(f"{kind} one" for kind in kinds))
        for path in [("two",), ("one",), ("two", "one")]:
            database.execute(use(database, *path) + text)
        for reader in ("one", "two"):
            for schema, violations in [("one", "1"), ("two", "0")]:
                expect_from(database, reader, f"{schema}.q", *(f"{kind} {schema}" for kind in kinds))
                count = f"(SELECT CAST(count(*) AS text) FROM {schema}.violations) AS counted"
                expect_from(database, reader, count, violations)


def a_first_run_leaves_a_schema_further_along_the_path_alone(database: Database, inputs: Inputs) -> None:
    two_schemas(database)
    text = script(database, inputs, "[q] ?(X) :- m(X).")
    database.execute(use(database, "one") + text + use(database, "two", "one") + text)
    expect_from(database, "two", "one.q", "from one")
    expect_from(database, "one", "two.q", "from two")


CLASH = "CREATE TABLE m (x text); CREATE TABLE bad (x text); INSERT INTO m VALUES ('c'); INSERT INTO bad VALUES ('c');"


def expect_violations(database: Database, count: int) -> None:
    found = database.read({"violations": 1})[0]
    if len(found) != count:
        raise Failure(f"the violations are {found}")


def a_second_script_hides_no_violation(database: Database, inputs: Inputs) -> None:
    seconds = ["[other] ?(X) :- m(X).", "[odd] ! :- m(z).", "[odd] ! :- m(z). [violations] ?(X) :- m(X)."]
    for query, view in [("[q] ?(X) :- m(X).", "q"), ("", "violations")]:
        database.clear()
        first = script(database, inputs, f"[good] ! :- m(X), bad(X). {query}")
        database.execute(CLASH + first + first)
        for second in seconds:
            expect_refusal(database, script(database, inputs, second), f'"{view}" is from another script')
            expect_violations(database, 1)
        database.execute(f"DROP VIEW {view};" + script(database, inputs, seconds[0]))
        expect_violations(database, 0)


def scripts_without_constraints_share_a_schema(database: Database, inputs: Inputs) -> None:
    first = script(database, inputs, "p(X) :- m(X). p(first). [q] ?(X) :- p(X). [r] ?(X) :- p(X).")
    second = script(database, inputs, "p(X) :- m(X). p(second). [s] ?(X) :- p(X). [t] ?(X) :- p(X).")
    database.execute(CLASH + "CREATE TABLE p (x text);" + first + second + first)
    expect(database, "q", "c", "first")
    expect(database, "s", "c", "second")
    overlapping = script(database, inputs, "[q] ?(X) :- m(X). [u] ?(X) :- m(X).")
    expect_refusal(database, overlapping, '"r" is from another script')
    expect(database, "q", "c", "first")


def a_changed_script_may_gain_queries_and_recursion(database: Database, inputs: Inputs) -> None:
    plain = "[good] ! :- m(X), bad(X). [q] ?(X) :- m(X)."
    recursive = plain + "m(Y) :- m(X), link(X,Y)."
    database.execute(CLASH + "CREATE TABLE link (x text, y text); INSERT INTO link VALUES ('c', 'd');")
    for rules, values in [(plain, "c"), (recursive, "cd"), (plain, "c"), (recursive + "[r] ?(X) :- bad(X).", "cd")]:
        database.execute(script(database, inputs, rules))
        expect(database, "q", *values)
        expect_violations(database, 1)


SCENARIOS: list[Callable[[Database, Inputs], None]] = [
    views_skip_nulls_and_follow_the_data,
    a_mapping_binds_tables_columns_and_selects,
    an_unfit_table_is_refused,
    the_users_view_is_never_replaced,
    changed_rules_keep_the_users_views_on_the_answers,
    a_cell_that_spells_two_constants_is_a_violation,
    a_collation_merges_no_values,
    each_schema_shows_its_own_data,
    a_first_run_leaves_a_schema_further_along_the_path_alone,
    a_second_script_hides_no_violation,
    scripts_without_constraints_share_a_schema,
    a_changed_script_may_gain_queries_and_recursion,
]
