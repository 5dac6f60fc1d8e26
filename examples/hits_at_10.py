"""Scores link prediction by filtered hits@10, from the ranked answers that maybelog prints.

    python3 hits_at_10.py queries test.txt > queries.pl
    maybelog queries.pl --triples train.txt --anyburl mined.rules --depth 1 --best 10 --format jsonl |
        python3 hits_at_10.py score test.txt train.txt

A test triple is a hit if fewer than ten wrong tails precede its own. A tail is wrong unless one of the files
has it. The others use up places in maybelog's list, which can leave a triple undecided: a larger `--best`
settles it.
"""

import json
import sys
from collections import defaultdict
from collections.abc import Iterable
from pathlib import Path

PLACES = 10

Triple = tuple[str, str, str]


def read_triples(path: str) -> list[Triple]:
    rows = (line.split("\t") for line in Path(path).read_text(encoding="utf-8").splitlines())
    return [(head, relation, tail) for head, relation, tail in rows]


def quoted(text: str) -> str:
    return "'" + text.replace("\\", "\\\\").replace("'", "\\'") + "'"


def constant(cell: str) -> str:
    """As maybelog reads a cell: an integer is a number, unless it has leading zeros."""
    return cell if cell.isascii() and cell.isdecimal() and str(int(cell)) == cell else quoted(cell)


def print_queries(tests: list[Triple]) -> None:
    for head, relation, _ in tests:
        print(f"query({quoted(relation)}({constant(head)},_)).")


def print_score(tests: list[Triple], known: set[Triple], lines: Iterable[str]) -> None:
    rankings: dict[tuple[str, str], list[str]] = defaultdict(list)
    for answer in map(json.loads, lines):
        head, tail = map(str, answer["args"])
        rankings[head, answer["predicate"]].append(tail)
    longest = max(map(len, rankings.values()), default=0)

    hits = undecided = 0
    for head, relation, tail in tests:
        ranking = rankings[head, relation]
        before = ranking[: ranking.index(tail)] if tail in ranking else ranking
        if sum((head, relation, other) not in known for other in before) < PLACES:
            hits += tail in ranking
            undecided += tail not in ranking and len(ranking) == longest
    print(f"filtered hits@{PLACES}: {hits / len(tests):.3f} ({hits} of {len(tests)}; {undecided} undecided)")


if __name__ == "__main__":
    match sys.argv[1:]:
        case ["queries", test]:
            print_queries(read_triples(test))
        case ["score", test, *others]:
            true = {triple for path in (test, *others) for triple in read_triples(path)}
            print_score(read_triples(test), true, sys.stdin)
        case _:
            sys.exit(__doc__)
