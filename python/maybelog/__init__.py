"""Exact probabilistic Datalog.

>>> program = Program("0.5::edge(a,b). 0.6::edge(b,c). two(X,Z) :- edge(X,Y), edge(Y,Z).")
>>> for answer in program.query("two(a,X)"):
...     print(answer.atom, answer.probability)
two(a,c) 0.3
"""

from maybelog import _core
from maybelog._answers import Answer, Answers, Stage, Statistics
from maybelog._calls import Options, Progress
from maybelog._circuit import Circuit
from maybelog._errors import Error, InputError, LimitError, Note, UsageError
from maybelog._explanation import (
    ExplainedAnswer,
    Explanation,
    Failure,
    Influence,
    Node,
    Proof,
    Step,
    TriggerGraph,
)
from maybelog._items import Outcome
from maybelog._other_questions import Learnt, Optimum, Parameter, Samples
from maybelog._program import Program

__version__ = _core.version
__all__ = [
    "Answer",
    "Answers",
    "Circuit",
    "Error",
    "ExplainedAnswer",
    "Explanation",
    "Failure",
    "Influence",
    "InputError",
    "Learnt",
    "LimitError",
    "Node",
    "Note",
    "Optimum",
    "Options",
    "Outcome",
    "Parameter",
    "Program",
    "Progress",
    "Proof",
    "Samples",
    "Stage",
    "Statistics",
    "Step",
    "TriggerGraph",
    "UsageError",
]

for _name in __all__:
    globals()[_name].__module__ = __name__  # Tracebacks and help() then show the public names.
