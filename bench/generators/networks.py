"""Reachability over links that may fail, in networks with cycles."""

from random import Random

from bench.generators.workload import Workload

RULES = """\
reaches(X,Y) :- link(X,Y).
reaches(X,Z) :- reaches(X,Y), link(Y,Z).
"""


def grid(rows: int, columns: int, seed: int = 0) -> Workload:
    """From one corner to the opposite one, over two-way cables. The shorter side sets the difficulty."""
    nodes = rows * columns
    cables = [(node, node + 1) for node in range(nodes) if (node + 1) % columns]
    cables += [(node, node + columns) for node in range(nodes - columns)]
    both_ways = "link(X,Y) :- cable(X,Y).\nlink(X,Y) :- cable(Y,X).\n"
    query = f"query(reaches(n0,n{nodes - 1})).\n"
    return Workload(_facts("cable", cables, Random(seed)) + both_ways + RULES + query)


def ring(nodes: int, seed: int = 0) -> Workload:
    """Between all pairs, on a one-way ring with a chord from every second node."""
    random = Random(seed)
    links = [(node, (node + 1) % nodes) for node in range(nodes)]
    links += [(node, (node + random.randrange(2, nodes)) % nodes) for node in range(0, nodes, 2)]
    return Workload(_facts("link", links, random) + RULES + "query(reaches(_,_)).\n")


def _facts(predicate: str, edges: list[tuple[int, int]], random: Random) -> str:
    return "".join(
        f"{random.uniform(0.6, 0.99):.2f}::{predicate}(n{one},n{other}).\n" for one, other in edges
    )
