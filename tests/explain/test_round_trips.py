"""ProbLog, PySDD and Ganak each give maybelog's probabilities from what it exports."""

import json
import re
from pathlib import Path

import pyganak
import pytest
from problog import get_evaluatable
from problog.program import PrologString
from pysdd.cli import read_weights
from pysdd.sdd import SddManager

ROOT = Path(__file__).parents[2]
PATHS = sorted([*(ROOT / "tests" / "corpus").glob("*.pl"), *(ROOT / "examples").glob("*.pl")])
PROGRAMS = [path for path in PATHS if "%% error" not in path.read_text()]

# All three solvers return doubles, in which the evidence of these programs is 0.
PROGRAMS = [path for path in PROGRAMS if not path.stem.endswith("below_any_double")]

AWKWARD_NAMES = r"""
0.5::e('it''s', <http://example.org/a#b>). 0.4::e('ends in \\', café). 0.3::e('Two words', f(-1, [a, 2.5])).
0.2::e('\x1b\', mod). 0.6::length(a, b). 0.7::part(1).
0.5::h(X); 0.3::g(X) :- e(X, _), part(1).
query(e(_, _)). query(h(_)). query(length(_, _)).
"""


def arguments_of(path):
    arguments = [path]
    for name, value in re.findall(r"^%% (depth|all|facts)\b ?(.*)", path.read_text(), re.MULTILINE):
        arguments += [f"--{name}", path.parent / value if name == "facts" else value][: 1 + bool(value)]
    return arguments


def by_problog(text, _folder, compiler="sdd"):
    """A comment gives the atom of a query that is spelt differently for ProbLog."""
    program = PrologString(text)
    found = get_evaluatable(compiler).create_from(program).evaluate()
    queries = [clause.args[0] for clause in program if clause.functor == "query"]
    lines = re.findall(r"^query\((\\\+)?(.*?)\)\.(?: % (.*))?$", text, re.MULTILINE)
    return {
        sign + (own or atom): found[query] for (sign, atom, own), query in zip(lines, queries, strict=True)
    }


def by_formulas(text, first_line, count):
    counts = {}
    for formula in re.split(f"^(?={first_line})", text, flags=re.MULTILINE)[1:]:
        counts[re.search(r"^c (?:answer (.*)|evidence)$", formula, re.MULTILINE)[1]] = count(formula)
    evidence = counts.pop(None, 1)
    return {atom: joint / evidence for atom, joint in counts.items()}


def by_pysdd(text, folder):
    def count(formula):
        path = folder / "formula.dnf"
        path.write_text(formula)
        _manager, node = SddManager.from_dnf_file(bytes(path))
        counter = node.wmc(log_mode=False)
        for position, weight in enumerate(read_weights(path)):
            counter.set_literal_weight((position // 2 + 1) * (-1) ** position, weight)
        return counter.propagate()

    return by_formulas(text, "c weights", count)


def by_ganak(text, _folder):
    def count(formula):
        counter = pyganak.WeightedCounter()
        variables, clause_count = map(int, re.search(r"^p cnf (\d+) (\d+)$", formula, re.MULTILINE).groups())
        clauses = [
            [int(word) for word in line.split()[:-1]] for line in formula.splitlines() if line[0] not in "cp"
        ]
        assert len(clauses) == clause_count
        counter.new_vars(variables)
        counter.add_clauses(clauses)
        for literal, weight in re.findall(r"^c p weight (\S+) (\S+) 0$", formula, re.MULTILINE):
            counter.set_lit_weight(int(literal), float(weight))
        return counter.count()

    return by_formulas(text, "c t wmc", count)


SOLVERS = {"problog": by_problog, "dnf": by_pysdd, "cnf": by_ganak}


def check_round_trip(maybelog, form, arguments, folder, **settings):
    answers = map(json.loads, maybelog(*arguments, "--format", "jsonl").stdout.splitlines())
    expected = {answer["atom"]: answer["probability"] for answer in answers}
    found = SOLVERS[form](maybelog("export", *arguments, "--as", form).stdout, folder, **settings)
    assert found == pytest.approx(expected, rel=1e-9, abs=1e-12)


@pytest.mark.parametrize("form", SOLVERS)
@pytest.mark.parametrize("path", PROGRAMS, ids=lambda path: path.stem)
def test_corpus(maybelog, path, form, tmp_path):
    # ProbLog's default way to break cycles does not end on dense ones, exported or not.
    settings = {"compiler": "fsdd"} if form == "problog" and "%% explodes" in path.read_text() else {}
    check_round_trip(maybelog, form, arguments_of(path), tmp_path, **settings)


@pytest.mark.parametrize("form", SOLVERS)
def test_awkward_names(maybelog, form, tmp_path):
    (tmp_path / "names.pl").write_text(AWKWARD_NAMES)
    check_round_trip(maybelog, form, [tmp_path / "names.pl"], tmp_path)


def test_cnf_uses_the_relaxed_encoding(maybelog):
    text = maybelog(
        "export", "-", "--as", "cnf", text="0.5::a. 0.5::b. 0.5::c. q :- a, b; b, c. query(q)."
    ).stdout
    assert "p cnf 5 6\n" in text
    assert "c p weight -5 -1 0\n" in text
