"""Models whose treewidth stays the same as they grow, so that counting them should take linear time."""

from random import Random

from bench.generators.networks import RULES
from bench.generators.workload import Workload


def observed_tree(nodes: int, seed: int = 0) -> Workload:
    """A Bayesian network shaped as a binary tree, with three values to a node and every leaf observed."""
    random = Random(seed)
    lines = [f"{_choice('state(1,{})', 3, random)}."]
    for node in range(2, nodes + 1):
        lines += [f"{_choice(f'state({node},{{}})', 3, random)} :- state({node // 2},{k})." for k in range(3)]
        if 2 * node > nodes:
            lines.append(f"evidence(state({node},{random.randrange(3)})).")
    return Workload("\n".join([*lines, "query(state(_,_)).\n"]))


def hidden_chain(steps: int, states: int = 8, seed: int = 0) -> Workload:
    """Smoothing in a hidden Markov model that shows one of four signs at each step."""
    random = Random(seed)
    lines = [f"{_choice('state(0,{})', states, random)}."]
    for k in range(states):
        lines.append(f"{_choice('state(U,{})', states, random)} :- state(T,{k}), next(T,U).")
        lines.append(f"{_choice('sign(T,{})', 4, random)} :- state(T,{k}).")
    lines += [f"evidence(sign({step},{random.randrange(4)}))." for step in range(steps)]
    program = "\n".join([*lines, "query(state(_,_)).\n"])
    return Workload(program, {"next": [(str(step), str(step + 1)) for step in range(steps - 1)]})


def tree_of_triangles(triangles: int, seed: int = 0) -> Workload:
    """All that one node reaches over two-way cables. Each triangle hangs from a node of an earlier one."""
    random = Random(seed)
    cables = []
    for triangle in range(triangles):
        top, left, right = random.randrange(2 * triangle + 1), 2 * triangle + 1, 2 * triangle + 2
        cables += [(top, left), (top, right), (left, right)]
    both_ways = "link(X,Y) :- cable(X,Y).\nlink(X,Y) :- cable(Y,X).\n"
    return Workload(
        both_ways + RULES + "query(reaches(n0,_)).\n",
        {"cable": [(f"n{one}", f"n{other}", round(random.uniform(0.6, 0.99), 2)) for one, other in cables]},
    )


def _choice(head: str, values: int, random: Random) -> str:
    """Over the head with each value in place of its `{}`."""
    cuts = [0, *sorted(random.sample(range(1, 1000), values - 1)), 1000]
    return "; ".join(f"{(cuts[k + 1] - cuts[k]) / 1000}::{head.format(k)}" for k in range(values))
