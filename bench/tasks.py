"""Learning and decisions against `problog lfi` and `problog dt`, and learning against the number of examples.

    scripts/run --version && .venv/bin/python -m bench.tasks [--without-problog]

Times are of whole processes. Both systems' learnt values are scored alike, by asking maybelog for the
probability of each example. The exit status is 1 if ProbLog finds a better result.
"""

import argparse
import json
import math
import random
import re
import sys
import tempfile
from collections import Counter
from collections.abc import Callable
from dataclasses import dataclass
from pathlib import Path

from bench.processes import run

COMMAND = str(Path(__file__).parents[1] / "build" / "maybelog")
PROBLOG = [sys.executable, "-m", "problog"]
LIMIT_SECONDS = 600
REPEATS = 5  # Of maybelog's runs, of which the median counts
TOLERANCE = 1e-6  # ProbLog prints utilities in full, but rounds on its way

Example = dict[str, bool]
LEARNABLE = re.compile(r"t\([\d.]+\)")


@dataclass(frozen=True)
class Model:
    text: str
    draw: Callable[[random.Random], Example]


def contagion(people: int) -> Model:
    """Illness arises, and spreads both ways round a ring with one chord. All of it is seen."""
    pairs = [(person, (person + 1) % people) for person in range(people)] + [(0, people // 2)]
    meetings = pairs + [(second, first) for first, second in pairs]

    def draw(generator: random.Random) -> Example:
        ill = [person for person in range(people) if generator.random() < 0.15]
        for first in ill:
            ill += [to for at, to in meetings if at == first and to not in ill and generator.random() < 0.35]
        return {f"ill({person})": person in ill for person in range(people)}

    rules = "t(0.4)::ill(P) :- person(P).\nt(0.6)::ill(Q) :- meets(P,Q), ill(P).\n"
    facts = [f"person({each}).\n" for each in range(people)] + [f"meets({a},{b}).\n" for a, b in meetings]
    return Model(rules + "".join(facts), draw)


def mixture(flags: int) -> Model:
    """A hidden class sets the odds of each flag. A fifth of the flags go unseen."""

    def draw(generator: random.Random) -> Example:
        chance = 0.8 if generator.random() < 0.35 else 0.25
        seen = [flag for flag in range(flags) if generator.random() < 0.8]
        return {f"flag({flag})": generator.random() < chance for flag in seen}

    rules = (f"t(0.6)::flag({flag}) :- spam.\nt(0.4)::flag({flag}) :- \\+spam.\n" for flag in range(flags))
    return Model("t(0.5)::spam.\n" + "".join(rules), draw)


def marketing(people: int, chords: int) -> str:
    """Whom to call on, if those who join sway others along a random tree and some further links."""
    generator = random.Random(people)
    links = {(generator.randrange(person), person) for person in range(1, people)}
    while len(links) < people - 1 + chords:
        first, second = generator.sample(range(people), 2)
        links.add((first, second))
    lines = ["0.6::joins(P) :- call_on(P).", "joins(Q) :- sways(P,Q), joins(P)."]
    lines += [f"{generator.uniform(0.1, 0.7):.3f}::sways({a},{b})." for a, b in sorted(links)]
    for person in range(people):
        cost = generator.uniform(3, 10)
        lines.append(
            f"?::call_on({person}). utility(call_on({person}),-{cost:.3f}). utility(joins({person}),10)."
        )
    return "\n".join(lines) + "\n"


class Bench:
    def __init__(self, folder: Path) -> None:
        self._folder = folder

    def _run(self, command: list[str]) -> tuple[float, str]:
        output = self._folder / "output.txt"
        usage = run(command, self._folder, output, LIMIT_SECONDS, weigh=False)
        if usage.exit_status != 0:
            sys.exit(f"{' '.join(command)} failed:\n{output.with_suffix('.messages').read_text()}")
        return usage.seconds, output.read_text()

    def _ours(self, *arguments: str) -> tuple[float, str]:
        return sorted(self._run([COMMAND, *arguments, "--format", "jsonl"]) for _ in range(REPEATS))[
            REPEATS // 2
        ]

    def _write(self, name: str, text: str) -> str:
        (self._folder / name).write_text(text)
        return name

    def _write_examples(self, model: Model, count: int) -> tuple[list[Example], list[str]]:
        generator = random.Random(0)
        examples = [example for _ in range(count) if (example := model.draw(generator))]
        text = "---\n".join(
            "".join(f"evidence({atom},{str(holds).lower()}).\n" for atom, holds in example.items())
            for example in examples
        )
        return examples, [self._write("model.pl", model.text), self._write("examples.pl", text)]

    def _score(self, model: Model, values: list[float], examples: list[Example]) -> float:
        remaining = iter(values)
        text = LEARNABLE.sub(lambda _: repr(next(remaining)), model.text)
        bodies = Counter(
            ", ".join(atom if holds else "\\+" + atom for atom, holds in each.items()) for each in examples
        )
        text += "".join(f"seen({at}) :- {body}.\n" for at, body in enumerate(bodies)) + "query(seen(_)).\n"
        lines = self._run([COMMAND, self._write("score.pl", text), "--format", "jsonl"])[1].splitlines()
        logarithms = [math.log(json.loads(line)["probability"]) for line in lines]
        return sum(times * each for times, each in zip(bodies.values(), logarithms, strict=True))

    def learn(self, model: Model, count: int) -> tuple[float, float, float, float]:
        """The seconds of maybelog and of ProbLog, and their scores."""
        examples, files = self._write_examples(model, count)
        ours, output = self._ours("lfi", *files)
        our_values = [each["probabilities"][0] for each in json.loads(output)["parameters"]]
        theirs, output = self._run([*PROBLOG, "lfi", *files])
        their_values = json.loads(output[output.index("[") : output.index("]") + 1])
        return (
            ours,
            theirs,
            self._score(model, our_values, examples),
            self._score(model, their_values, examples),
        )

    def decide(self, text: str) -> tuple[float, float, float, float]:
        """The same."""
        name = self._write("model.pl", text)
        ours, our_output = self._ours("dt", name)
        theirs, output = self._run([*PROBLOG, "dt", name])
        return ours, theirs, json.loads(our_output)["utility"], float(output.partition("SCORE:")[2])

    def time_learning(self, model: Model, count: int) -> float:
        return self._ours("lfi", *self._write_examples(model, count)[1])[0]


def compare(bench: Bench) -> bool:
    """Whether maybelog's results are all at least as good."""
    cases: dict[str, Callable[[], tuple[float, float, float, float]]] = {
        "learn: contagion, 8 people, 300 examples": lambda: bench.learn(contagion(8), 300),
        "learn: mixture, 8 flags, 500 examples": lambda: bench.learn(mixture(8), 500),
        "decide: marketing, a tree of 14": lambda: bench.decide(marketing(14, 0)),
        "decide: marketing, 14 with cycles": lambda: bench.decide(marketing(14, 6)),
    }
    print("| Case | maybelog | ProbLog | Ratio | maybelog's score | ProbLog's |\n|---|---|---|---|---|---|")
    is_as_good = True
    for name, case in cases.items():
        ours, theirs, score, rival = case()
        is_as_good &= score >= rival - TOLERANCE * abs(rival)
        print(
            f"| {name} | {ours:.3f} s | {theirs:.1f} s | {theirs / ours:,.0f} | {score:.4f} | {rival:.4f} |",
            flush=True,
        )
    return is_as_good


def scale(bench: Bench) -> None:
    print("| Model | 1,000 examples | 10,000 | 100,000 | Largest ratio |\n|---|---|---|---|---|")
    for name, model in {"contagion, 20 people": contagion(20), "mixture, 20 flags": mixture(20)}.items():
        few, more, most = (bench.time_learning(model, count) for count in (1_000, 10_000, 100_000))
        print(
            f"| {name} | {few:.3f} s | {more:.3f} s | {most:.3f} s | {max(more / few, most / more):.1f} |",
            flush=True,
        )


def main() -> int:
    parser = argparse.ArgumentParser(
        description=__doc__, formatter_class=argparse.RawDescriptionHelpFormatter
    )
    parser.add_argument("--without-problog", action="store_true", help="measure only how learning scales")
    options = parser.parse_args()
    with tempfile.TemporaryDirectory() as folder:
        bench = Bench(Path(folder))
        is_as_good = options.without_problog or compare(bench)
        print()
        scale(bench)
    return 0 if is_as_good else 1


if __name__ == "__main__":
    sys.exit(main())
