"""Learns the confidences of three rules, one of them recursive, from who fell ill in a simulated town.

Needs PyTorch.
"""

import itertools
from random import Random

import torch

import maybelog
from maybelog.torch import Layer

RULES = """\
0.5::ill(P) :- person(P).
0.5::ill(P) :- travelled(P).
0.5::ill(P) :- meets(P,Q), ill(Q).
"""
TRUE_CONFIDENCES = (0.05, 0.6, 0.3)
HOUSEHOLDS = 1500
STEPS = 150


def simulate(program: maybelog.Program, random: Random) -> dict[str, bool]:
    """Adds the town's facts to the program, and returns the label of each answer."""
    by_chance, by_travel, by_contact = TRUE_CONFIDENCES
    people = range(4 * HOUSEHOLDS)
    travelled = [person for person in people if random.random() < 0.3]
    households = [people[first : first + 4] for first in people[::4]]
    meets = [pair for home in households for pair in itertools.permutations(home, 2) if random.random() < 0.5]
    program.add_rows("person", people)
    program.add_rows("travelled", travelled)
    program.add_rows("meets", meets)

    ill = {person for person in people if random.random() < by_chance}
    ill |= {person for person in travelled if random.random() < by_travel}
    catching = [pair for pair in meets if random.random() < by_contact]
    while caught := {person for person, other in catching if other in ill} - ill:
        ill |= caught
    return {f"ill({person})": person in ill for person in people}


def main() -> None:
    torch.set_num_threads(1)
    program = maybelog.Program(RULES)
    observed = simulate(program, Random(0))
    circuit = program.compile("ill(P)", inputs="ill")
    labels = torch.tensor([float(observed[atom]) for atom in circuit.outputs])

    layer = Layer(circuit)
    logits = torch.tensor(circuit.probabilities, dtype=torch.float32).logit().requires_grad_()
    optimizer = torch.optim.Adam([logits], lr=0.1)
    for _ in range(STEPS):
        optimizer.zero_grad()
        torch.nn.functional.binary_cross_entropy(layer(logits.sigmoid()), labels).backward()
        optimizer.step()

    for rule, learnt, true in zip(RULES.splitlines(), logits.sigmoid(), TRUE_CONFIDENCES, strict=True):
        print(f"{learnt:.3f}::{rule.partition('::')[2]:<32}% simulated with {true}")


if __name__ == "__main__":
    main()
