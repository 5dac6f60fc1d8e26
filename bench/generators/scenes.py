"""Scenes as a vision network reports them, and questions about them, in the manner of VQAR.

Every object may have every name and attribute, most of them with a tiny probability, so a question has
very many proofs. The rules, the knowledge and the questions suit any scene:

    program = RULES + questions(5)
    shared = knowledge()
    items = [scene(12, seed) for seed in range(1000)]
"""

import itertools
import math
from random import Random

from bench.generators.workload import Row, Tables, Workload

RULES = """\
kind_of(A,B) :- subclass(A,B).
kind_of(A,C) :- kind_of(A,B), subclass(B,C).
is_a(Object,Name) :- name(Object,Name).
is_a(Object,Class) :- name(Object,Name), kind_of(Name,Class).
serves(Object,Use) :- is_a(Object,Class), use(Class,Use).
"""

NAMES = [f"name{number}" for number in range(200)]
CLASSES = [f"class{number}" for number in range(30)]
USES = [f"use{number}" for number in range(20)]
ATTRIBUTES = [f"attribute{number}" for number in range(100)]
RELATIONS = [f"relation{number}" for number in range(8)]

SUBCLASSES_PER_CLASS = 3
RELATED_SHARE = 0.3  # Of the ordered pairs of objects
SCORE_SPREAD = 2.5  # Leaves a few labels with most of the mass, as a trained classifier does


def knowledge(seed: int = 0) -> Tables:
    """The certain tables `subclass(Child,Parent)` and `use(Class,Use)`."""
    random = Random(seed)
    subclass: list[Row] = [(name, random.choice(CLASSES)) for name in NAMES]
    subclass += [(child, CLASSES[index // SUBCLASSES_PER_CLASS]) for index, child in enumerate(CLASSES[1:])]
    uses: list[Row] = [(kind, use) for use in USES for kind in random.sample(NAMES + CLASSES, 8)]
    return {"subclass": subclass, "use": uses}


def scene(objects: int, seed: int = 0) -> Tables:
    """The uncertain tables `name(Object,Name)`, `attribute(Object,Attribute)` and `related(How,From,To)`."""
    random = Random(seed)
    things = [f"object{number}" for number in range(objects)]
    pairs = [pair for pair in itertools.permutations(things, 2) if random.random() < RELATED_SHARE]
    return {
        "name": [(thing, *guess) for thing in things for guess in _classify(NAMES, random)],
        "attribute": [(thing, *guess) for thing in things for guess in _classify(ATTRIBUTES, random)],
        "related": [(how, *pair, p) for pair in pairs for how, p in _classify(RELATIONS, random)],
    }


def questions(count: int, hops: int = 1, seed: int = 0) -> str:
    """Rules and queries `q1(Object)`, `q2(Object)`..., each about a chain of `hops` relations."""
    random = Random(seed)
    lines = []
    for number in range(1, count + 1):
        goals = [_describe("O0", random), f"attribute(O0,{random.choice(ATTRIBUTES)})"]
        for hop in range(hops):
            goals.append(f"related({random.choice(RELATIONS)},O{hop},O{hop + 1})")
            goals.append(_describe(f"O{hop + 1}", random))
        lines += [f"q{number}(O0) :- {', '.join(goals)}.\n", f"query(q{number}(_)).\n"]
    return "".join(lines)


def generate(objects: int, hops: int = 1, count: int = 5, seed: int = 0) -> Workload:
    return Workload(RULES + questions(count, hops, seed), knowledge(seed) | scene(objects, seed))


def _classify(labels: list[str], random: Random) -> list[tuple[str, float]]:
    """A softmax over random scores, to three digits."""
    weights = [math.exp(random.gauss(0, SCORE_SPREAD)) for _ in labels]
    total = sum(weights)
    return [(label, float(f"{weight / total:.3g}")) for label, weight in zip(labels, weights, strict=True)]


def _describe(variable: str, random: Random) -> str:
    predicate, labels = random.choice([("is_a", NAMES), ("is_a", CLASSES), ("serves", USES)])
    return f"{predicate}({variable},{random.choice(labels)})"
