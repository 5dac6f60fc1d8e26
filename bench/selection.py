"""Which cases each part of the benchmark runs.

A part runs those of its `named` cases that are at hand. If there are none, it runs generated ones instead.
"""

from collections.abc import Collection
from dataclasses import dataclass


@dataclass(frozen=True)
class Selection:
    named: list[str]
    generated: list[str]

    def among(self, available: Collection[str]) -> list[str]:
        return [name for name in self.named if name in available] or self.generated


def _in(scenario: str, *cases: str | int, prefix: str = "") -> list[str]:
    return [f"{scenario}/{prefix}{case}" for case in cases]


_GRAPHS = [f"{people}-{number}" for people in range(10, 21) for number in range(1, 11)]

GRINGO = Selection(
    [
        "lubm/lubm10-all",
        "ontology/dbpedia-certain",
        "vqar/scene16-questions-independent",
        *_in("querygen", "lubm", "claros", "claros-made-up", "yago-top5", "wn18rr-top5"),
    ],
    ["universities/all-10", "scenes/pairs-16"],
)

_DATALOG = ("closure", "same-generation", "points-to", "triangles")
NEMO = Selection(_in("joins", *_DATALOG), _in("datalog", *_DATALOG))

SCALING = Selection(_in("lubm", "lubm10-all", "lubm100-all"), _in("universities", "all-5", "all-50"))
"""The second has ten times the data of the first."""

SMOKERS = Selection(_in("smokers", *_GRAPHS, prefix="paper-"), _in("friends", *_GRAPHS, prefix="people-"))
SMOKERS_YARDSTICK = "-14-1"
"""How the name ends of the one graph that ProbLog is given."""

PROBLOG = Selection(
    [
        *_in("smokers", "paper-14-1", "paper-16-1", "paper-18-1", "paper-20-1", "large-25-1", "large-30-1"),
        *_in("networks", "grid6", "grid8", "ladder3x200", "ring14", "ring20", "latour-chihuahua_gcc_0_1"),
        *_in("lubm", "lubm1-q1", "lubm1-q5", "lubm1-q9"),
        *_in("vqar", "scene16-questions-independent", "scene16-chains-exclusive"),
        *_in("wn18rr", "top15", "recursive-top5"),
        "yago/top5",
        *_in("ppi5k", "on-triangle-exact", "triangle-side"),
    ],
    [
        *_in("friends", "people-10-1", "people-12-1", "people-14-1"),
        *_in("cables", "grid-3", "grid-4", "ring-8", "ring-14"),
        "universities/classmate-1",
        "scenes/pairs-4",
    ],
)

PAPER_LUBM = Selection(
    _in("lubm", *range(1, 15), prefix="lubm1-q"),
    _in("universities", "classmate-1", "insider-1", "follower-1"),
)
PAPER_SMOKERS = Selection(
    _in("smokers", "10-1", "14-1", "20-1", prefix="paper-"),
    _in("friends", "10-1", "14-1", "20-1", prefix="people-"),
)
PAPER_DEPTHS = (4, 5)

_ONE_PER_SCENARIO = [
    "ontology/dbpedia-uncertain",
    "smokers/paper-10-1",
    "networks/grid4",
    "vqar/scene16-questions-independent",
    "wn18rr/top15",
    "yago/top5",
    "ppi5k/on-triangle-exact",
]
_SMALL_GENERATED = ["universities/follower-1", "friends/people-10-1", "cables/grid-4", "scenes/pairs-8"]

COLLAPSE = Selection(["lubm/lubm1-q8", "lubm/lubm1-q9", *_ONE_PER_SCENARIO], _SMALL_GENERATED)
PROOFS = Selection(["lubm/lubm1-q9", *_ONE_PER_SCENARIO], _SMALL_GENERATED)

TENFOLD = _in("narrow", "observed-tree-5000", "hidden-chain-5000", "triangles-5000")
"""Each has a twin of ten times the size, whose name ends in one more 0."""

GROWTH = [
    *_in("universities", 1, 2, 5, 10, 20, prefix="all-"),
    *_in("scenes", 4, 8, 16, 32, 64, prefix="pairs-"),
    *_in("cables", 10, 30, 100, 300, 1000, 3000, prefix="ladder-"),
    *_in("friends", "10-1", "15-1", "20-1", "25-1", "30-1", "40-1", prefix="people-"),
]
