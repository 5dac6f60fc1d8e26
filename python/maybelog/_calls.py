"""Options, and how a long native call is attended to.

Python handles signals only in its main thread, and only between bytecodes. So the call runs on a thread of
its own, while the caller's waits, reports progress, and sets the call's flag if anything is raised meanwhile.
"""

import enum
import re
import threading
from collections.abc import Callable
from typing import Any, Literal, NamedTuple, TypedDict, TypeVar

from maybelog import _core
from maybelog._errors import UsageError

TICK_SECONDS = 0.05

Result = TypeVar("Result")
Member = TypeVar("Member", bound=enum.Enum)


class Progress(NamedTuple):
    stage: str
    done: int
    total: int
    """0 where it is not known."""
    gap: float | None
    """The widest `upper - lower` among the answers, once there are bounds."""


class Options(TypedDict, total=False):
    """The keywords that say how to answer. The defaults give exact answers, on every core."""

    all: bool
    depth: int | None
    best: int | None
    above: float | None
    epsilon: float
    sample: bool
    delta: float
    seed: int
    timeout: float | None
    memory: int | str | None
    collapse: Literal["none", "node", "fact"]
    threshold: int
    magic: bool
    threads: int
    progress: Callable[[Progress], object] | None


def member(choices: type[Member], name: str, what: str) -> Member:
    if name not in choices.__members__:
        raise UsageError(f"{what} is one of {', '.join(choices.__members__)}, and not {name!r}")
    return choices[name]


def _bytes_in(size: str) -> int:
    match = re.fullmatch(r"(\d+\.?\d*) ?(?:([KMGT])I?)?B?", size.strip().upper())
    if not match:
        raise UsageError(f"memory is a number of bytes, or a size such as '500M', and not {size!r}")
    return int(float(match[1]) * 1024 ** " KMGT".index(match[2] or " "))


def make_call(options: Options, flag: _core.Flag) -> _core.Call:
    call = _core.Call(flag)
    given: dict[str, Any] = dict(options)
    for name, value in given.items():
        if name not in Options.__annotations__:
            raise TypeError(f"there is no option {name!r}; there are {', '.join(Options.__annotations__)}")
        if name == "progress" or value is None:
            continue
        if name == "collapse":
            value = member(_core.Collapse, value, name)
        elif name == "memory" and isinstance(value, str):
            value = _bytes_in(value)
        elif name == "memory" and isinstance(value, float) and value.is_integer():
            value = int(value)
        try:
            setattr(call, name, value)
        except TypeError:
            raise UsageError(f"{name} cannot be {value!r}") from None
    return call


def run_briefly(work: Callable[[_core.Call], Result], options: Options) -> Result:
    """For work that ends before anyone could wish to stop it, and would not repay a thread."""
    return work(make_call(options, _core.Flag()))


def run(
    work: Callable[[_core.Call], Result],
    options: Options,
    salvage: Callable[[Result], object] | None = None,
) -> Result:
    """On Ctrl-C, `salvage` turns the stopped work's result into the `answers` of the KeyboardInterrupt."""
    report = options.get("progress")
    if report is None and threading.current_thread() is not threading.main_thread():
        return run_briefly(work, options)
    flag = _core.Flag()
    call = make_call(options, flag)
    results: list[Result] = []
    failures: list[BaseException] = []
    done = threading.Event()

    def attend() -> None:
        try:
            results.append(work(call))
        except BaseException as failure:
            failures.append(failure)
        done.set()

    thread = threading.Thread(target=attend, name="maybelog")
    try:
        thread.start()
        while not done.wait(TICK_SECONDS):
            if report and (progress := call.take_progress()):
                report(Progress(*progress))
    except BaseException as interruption:
        flag.set()
        if thread.is_alive():
            done.wait()
        if salvage and results and isinstance(interruption, KeyboardInterrupt):
            vars(interruption)["answers"] = salvage(results[0])
        raise
    if failures:
        raise failures.pop()
    return results[0]
