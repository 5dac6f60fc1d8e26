"""Classic Datalog without probabilities, where all the work is joins. Few answers keep printing out of it."""

from collections.abc import Callable
from itertools import accumulate
from random import Random

from bench.generators.workload import Row, Workload

CLOSURE = """\
reaches(X,Y) :- edge(X,Y).
reaches(X,Z) :- reaches(X,Y), edge(Y,Z).
on_cycle(X) :- reaches(X,X).
query(on_cycle(_)).
"""
SAME_GENERATION = """\
cousins(X,Y) :- child(X,P), child(Y,P).
cousins(X,Y) :- child(X,P), cousins(P,Q), child(Y,Q).
met_a_cousin(X) :- cousins(X,Y), met(X,Y).
query(met_a_cousin(_)).
"""
POINTS_TO = """\
points_to(P,Object) :- new(P,Object).
points_to(P,Object) :- copy(P,Q), points_to(Q,Object).
field(Object,Value) :- put(P,Q), points_to(P,Object), points_to(Q,Value).
points_to(P,Value) :- get(P,Q), points_to(Q,Object), field(Object,Value).
leaks(P) :- points_to(P,Object), private(Object).
query(leaks(_)).
"""
TRIANGLES = """\
in_triangle(X) :- edge(X,Y), edge(Y,Z), edge(Z,X).
query(in_triangle(_)).
"""


def closure(nodes: int, seed: int = 0) -> Workload:
    """With four edges a node, nearly every node reaches every other."""
    random = Random(seed)
    return Workload(CLOSURE, {"edge": _pairs(4 * nodes, lambda: divmod(random.randrange(nodes**2), nodes))})


def same_generation(width: int, seed: int = 0) -> Workload:
    """Twelve generations of this width. Each person has two parents, from nearby in the one before."""
    random = Random(seed)
    people = 12 * width

    def parent_of(person: int) -> int:
        return (person // width - 1) * width + (person + random.randint(-20, 20)) % width

    child: list[Row] = [(person, parent_of(person)) for person in range(width, people) for _ in range(2)]
    met = _pairs(2 * people, lambda: _neighbours(people, 300, random))
    return Workload(SAME_GENERATION, {"child": list(dict.fromkeys(child)), "met": met})


def points_to(variables: int, seed: int = 0) -> Workload:
    """Andersen's analysis, on modules of 300 variables."""
    random = Random(seed)

    def in_one_module() -> Row:
        first = 300 * random.randrange(variables // 300)
        return first + random.randrange(300), first + random.randrange(300)

    shares = {"new": 0.35, "copy": 1.0, "get": 0.22, "put": 0.17}
    tables = {statement: _pairs(int(share * variables), in_one_module) for statement, share in shares.items()}
    tables["private"] = [(place,) for place in random.sample(range(variables), variables // 50)]
    return Workload(POINTS_TO, tables)


def triangles(nodes: int, seed: int = 0) -> Workload:
    """The degrees follow a power law, so that paths of two edges far outnumber the triangles."""
    random = Random(seed)
    weights = list(accumulate(rank**-0.9 for rank in range(1, nodes + 1)))
    return Workload(
        TRIANGLES,
        {"edge": _pairs(4 * nodes, lambda: tuple(random.choices(range(nodes), cum_weights=weights, k=2)))},
    )


def _neighbours(places: int, reach: int, random: Random) -> Row:
    place = random.randrange(places)
    return place, (place + random.randint(-reach, reach)) % places


def _pairs(count: int, draw: Callable[[], Row]) -> list[Row]:
    """Without repeats and loops."""
    return [pair for pair in dict.fromkeys(draw() for _ in range(count)) if pair[0] != pair[1]]
