"""How a peer is limited and charged.

The peers use one thread, so they are charged processor time alone. Waiting for a disk or for a busy core
then never counts against them, and a time-out means the same on a busy machine as on a quiet one.
"""

import signal
from dataclasses import dataclass

from bench.processes import Usage
from bench.results import FAILED, SOLVED, TIMED_OUT, Measure

PATIENCE = 20  # Wall time per second of processor time, before a peer counts as hung
OUT_OF_PROCESSOR_TIME = 128 + signal.SIGXCPU  # As GNU time passes a signal on


@dataclass(frozen=True)
class Limits:
    seconds: int
    gigabytes: float

    @property
    def wall_seconds(self) -> float:
        return self.seconds * PATIENCE

    def impose(self, command: list[str]) -> list[str]:
        """The kernel sends SIGXCPU at the limit, and kills a second later."""
        processor, memory = f"{self.seconds}:{self.seconds + 1}", int(self.gigabytes * 2**30)
        return ["prlimit", f"--cpu={processor}", f"--as={memory}", "--core=0", *command]

    def judge(self, usage: Usage) -> Measure:
        if usage.exit_status == OUT_OF_PROCESSOR_TIME or usage.seconds >= self.wall_seconds:
            return Measure(TIMED_OUT, self.seconds, usage.megabytes)
        return Measure(FAILED if usage.exit_status else SOLVED, usage.processor_seconds, usage.megabytes)
