"""Why answers hold, as plain data. All of it speaks of the user's own facts and rules."""

import html
from collections.abc import Iterator
from typing import Any, Literal, NamedTuple

from maybelog import _core
from maybelog._answers import Answer, statistics_of, stop_of
from maybelog._calls import member


class Step(NamedTuple):
    """A vertex of a derivation tree. Steps stand in a list, and a subtree used twice is listed once."""

    kind: Literal["fact", "rule", "negation", "any"]
    """A step of kind "any" follows from any one premise. Only a trigger graph has these."""
    atom: str
    probability: float
    """Of the coin of the fact or the rule, if it has one."""
    rule: str
    file: str
    line: int
    premises: tuple[int, ...]
    """Positions in the list, in the order of the rule's body."""
    other_derivations: int
    """In a proof: how many more rule instances and rows give this atom."""


class Proof(NamedTuple):
    probability: float
    """That all it rests on holds, given the evidence."""
    steps: tuple[Step, ...]
    """The first is the root."""


class Influence(NamedTuple):
    fact: str
    """Or the instance of a probabilistic rule."""
    probability: float
    derivative: float
    """Of the answer's probability, by that of the fact."""
    file: str
    line: int


class Failure(NamedTuple):
    """Why a rule whose head matches an answer does not prove it."""

    rule: str
    file: str
    line: int
    held: tuple[str, ...]
    """The goals that can hold, with the answer's values filled in."""
    goal: str
    """The first goal that then cannot. Empty if each can, but not all in one world."""
    attempts: tuple[str, ...]
    """The first few instances of `goal` that the goals before it lead to."""


class ExplainedAnswer(NamedTuple):
    answer: Answer
    proofs: tuple[Proof, ...]
    """The most probable first."""
    covered: float
    """The probability that at least one of `proofs` holds, given the evidence."""
    influences: tuple[Influence, ...]
    """The greatest in size first."""
    failures: tuple[Failure, ...]
    """If there is no proof."""


class Node(NamedTuple):
    """It applies one rule to the facts of its parents."""

    rule: str
    file: str
    line: int
    depth: int
    parents: tuple[int, ...]
    """Positions among the graph's nodes."""
    facts: tuple[str, ...]
    trees: tuple[int, ...]
    """The positions of its derivation trees' roots among the graph's steps."""


class TriggerGraph(NamedTuple):
    nodes: tuple[Node, ...]
    steps: tuple[Step, ...]
    """With `collapse="fact"` all derivations of a fact join in one step, so these can form cycles."""


def _explained(fields: tuple[Any, ...]) -> ExplainedAnswer:
    answer, proofs, covered, influences, failures = fields
    return ExplainedAnswer(
        Answer._make(answer),
        tuple(Proof(probability, tuple(map(Step._make, steps))) for probability, steps in proofs),
        covered,
        tuple(map(Influence._make, influences)),
        tuple(map(Failure._make, failures)),
    )


class Explanation:
    """A sequence of `ExplainedAnswer`. It prints as trees, and Jupyter draws it."""

    def __init__(self, native: _core.Explanation) -> None:
        self._native = native
        self._answers = tuple(map(_explained, native.answers()))
        self.stopped = stop_of(native.stopped)
        self.statistics = statistics_of(native.statistics())

    def __len__(self) -> int:
        return len(self._answers)

    def __getitem__(self, index: int) -> ExplainedAnswer:
        return self._answers[index]

    def __iter__(self) -> Iterator[ExplainedAnswer]:
        return iter(self._answers)

    def format(self, format: Literal["text", "jsonl", "dot", "html"] = "text") -> str:
        """What `maybelog explain` prints."""
        return self._native.format(member(_core.ExplanationFormat, format, "the format"))

    def __repr__(self) -> str:
        return self.format().rstrip("\n")

    def _repr_html_(self) -> str:
        # A frame keeps the page's styles and script apart from the notebook's.
        style = "width: 100%; height: 600px; border: 0; resize: vertical"
        page = html.escape(self.format("html"))
        return (
            f'<iframe title="Explanation" sandbox="allow-scripts" style="{style}" srcdoc="{page}"></iframe>'
        )
