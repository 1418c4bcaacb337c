"""clingo and Nemo."""

import re
from collections import defaultdict

from problem import STRING, Answers, Problem, Row, read_csv, run

UNSATISFIABLE, EXHAUSTED = 20, 30


def asp_string(text: str) -> str:
    return '"' + text.replace("\\", "\\\\").replace('"', '\\"').replace("\n", "\\n") + '"'


def asp_text(string: str) -> str:
    return re.sub(r"\\(.)", lambda match: "\n" if match[1] == "n" else match[1], string[1:-1])


def clingo(problem: Problem) -> Answers:
    """With --data the facts are in the export. Without, they are given as a user would write them."""
    export = problem.export("asp")
    facts = [
        f"{place}({','.join(map(asp_string, row))}).\n"
        for predicate, place in export.bindings("facts").items()
        for row in problem.facts.get(predicate, [])
        if not problem.sparse
    ]
    command = ["clingo", "--enum-mode=cautious", "--quiet=1", "--verbose=0", str(export.path), "-"]
    output = run(*command, stdin="".join(facts), codes=(UNSATISFIABLE, EXHAUSTED))
    if output.startswith("UNSATISFIABLE"):
        return None
    # Beside a disjunction, a literal that shares its spelling is a term.
    output = re.sub(rf"literal\(({STRING}),{STRING}\)", r"\1", output)
    answers: dict[str, set[Row]] = defaultdict(set)
    for arguments in re.findall(rf"answer\(((?:{STRING},?)+)\)", output):
        name, *row = map(asp_text, re.findall(STRING, arguments))
        answers[name].add(tuple(row))
    return {name: sorted(rows) for name, rows in answers.items()}


def nemo(problem: Problem) -> Answers:
    export = problem.export("nemo")
    results = problem.folder / "nemo"
    run(
        "nmo", "--import-dir", problem.write_tables(export), "--export-dir", results, "--overwrite-results", export.path
    )
    return export.answers([read_csv(results / f"{place}.csv") for place in export.outputs()])
