"""Friends and smokers: people smoke from stress or under a smoking friend's influence, which is cyclic."""

from random import Random

from bench.generators.workload import Workload

RULES = """\
0.3::stressed(X) :- person(X).
0.2::persuades(X,Y) :- friends(X,Y).
0.2::persuades(Y,X) :- friends(X,Y).
0.4::susceptible(X) :- person(X).
smokes(X) :- stressed(X).
smokes(Y) :- smokes(X), persuades(X,Y).
asthma(X) :- smokes(X), susceptible(X).
query(asthma(_)).
"""


def generate(people: int, seed: int = 0) -> Workload:
    facts = [f"person(p{person}).\n" for person in range(people)]
    facts += [f"friends(p{one},p{other}).\n" for one, other in _power_law_graph(people, Random(seed))]
    return Workload("".join(facts) + RULES)


def _power_law_graph(nodes: int, random: Random) -> list[tuple[int, int]]:
    """Each node draws two earlier ones in proportion to their degrees, so there are up to 2 edges a node."""
    edges = [(0, 1)]
    ends = [0, 1]
    for node in range(2, nodes):
        for neighbour in sorted({random.choice(ends), random.choice(ends)}):
            edges.append((neighbour, node))
            ends += [neighbour, node]
    return edges
