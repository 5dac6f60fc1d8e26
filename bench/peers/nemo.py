"""Nemo, a Datalog engine with multiway joins, on a case without its probabilities.

It gets only the rules and tables that the queries depend on, with every constant numbered beforehand.
"""

import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

from bench import processes
from bench.cases import Case
from bench.datalog import Atom, is_variable
from bench.generators.workload import Row, write_table
from bench.inputs import read_program
from bench.peers.limits import Limits
from bench.results import Measure

MAIN = """\
import sys, nmo_python
engine = nmo_python.NemoEngine(nmo_python.load_file(sys.argv[1]))
engine.reason()
for query in sys.argv[2:]:
    for row in engine.result(query):
        print(query, *row)
"""


class Nemo:
    def __init__(self, case: Case, scratch: Path, limits: Limits) -> None:
        """Translates the case, which is not timed."""
        self.limits = limits
        self.input = scratch / "nemo.rls"
        self.output = scratch / "nemo.txt"
        self.numbers: dict[str, int] = defaultdict(lambda: len(self.numbers))
        program = read_program(case.folder, case.arguments).relevant_part()
        self.queries = {f"query{number}": query for number, query in enumerate(program.queries)}

        tables: dict[str, list[Row]] = defaultdict(list)
        lines = []
        for (head,), body in program.certain_clauses():
            if body:
                lines.append(f"{self._spell(head.atom)} :- {', '.join(map(self._spell, body))} .")
            else:
                tables[self._predicate(head.atom)].append(self._row(head.atom))
        for predicate, rows in tables.items():
            write_table(scratch / f"{predicate}.tsv", rows)
            columns = ", ".join(["int"] * len(rows[0]))
            lines.append(f'@import {predicate} :- tsv{{resource="{predicate}.tsv", format=({columns})}} .')
        for name, query in self.queries.items():
            terms = tuple(f"Any{place}" if term == "_" else term for place, term in enumerate(query.terms))
            pattern = Atom(query.predicate, terms)
            lines.append(f"{name}({self._terms(pattern)}) :- {self._spell(pattern)} .")
        self.input.write_text("\n".join(lines) + "\n", encoding="utf-8")

    def run(self) -> Measure:
        command = self.limits.impose([sys.executable, "-c", MAIN, self.input.name, *self.queries])
        usage = processes.run(command, self.input.parent, self.output, self.limits.wall_seconds)
        return self.limits.judge(usage)

    def found_just(self, atoms: Iterable[Atom]) -> bool:
        """Whether the last run had these answers and no others."""
        lines = map(str.split, self.output.read_text(encoding="utf-8").splitlines())
        found = {(self.queries[name].predicate, tuple(row)) for name, *row in lines}
        return found == {(atom.predicate, self._row(atom)) for atom in atoms}

    def _spell(self, atom: Atom) -> str:
        return f"{self._predicate(atom)}({self._terms(atom)})"

    def _predicate(self, atom: Atom) -> str:
        return f"p{self.numbers[f'{atom.predicate}/{len(atom.terms)}']}"

    def _terms(self, atom: Atom) -> str:
        return ", ".join(self._row(atom))

    def _row(self, atom: Atom) -> tuple[str, ...]:
        """Nemo has no atoms without arguments."""
        return tuple(map(self._term, atom.terms or ("nothing",)))

    def _term(self, term: str) -> str:
        if is_variable(term):
            return term if term == "_" else f"?V{term}"
        return str(self.numbers[term])
