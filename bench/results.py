"""What the benchmark measures, and the JSON file that keeps it."""

import json
from dataclasses import asdict, dataclass, field
from pathlib import Path
from typing import Self

SOLVED = "solved"
STOPPED = "bounds only"
TIMED_OUT = "out of time"
FAILED = "failed"
UNSUPPORTED = "not translated"


@dataclass
class Measure:
    """One system on one case."""

    status: str
    seconds: float = 0
    """If the case was not solved, the time until the system ended or was stopped."""
    megabytes: float = 0
    answers: int = 0
    agrees: bool | None = None
    """With maybelog's default answers. None if they were not compared."""
    figures: dict[str, float] = field(default_factory=dict)
    """Stage times, counts and errors, by name."""

    @property
    def solved(self) -> bool:
        return self.status == SOLVED


Row = dict[str, Measure]
"""By system."""
Rows = dict[str, Row]
"""By case."""


@dataclass
class Results:
    setting: dict[str, str] = field(default_factory=dict)
    """The hardware and the versions."""
    parts: dict[str, Rows] = field(default_factory=dict)

    @classmethod
    def load(cls, path: Path) -> Self:
        if not path.exists():
            return cls()
        stored = json.loads(path.read_text(encoding="utf-8"))
        results = cls(stored["setting"])
        for part, case, system, measure in stored["measures"]:
            results.parts.setdefault(part, {}).setdefault(case, {})[system] = Measure(**measure)
        return results

    def save(self, path: Path) -> None:
        """With a line for each measure, so that two files are easy to compare."""
        measures = ",\n".join(
            json.dumps([part, case, system, asdict(measure)])
            for part, rows in self.parts.items()
            for case, row in rows.items()
            for system, measure in row.items()
        )
        path.parent.mkdir(parents=True, exist_ok=True)
        draft = path.with_suffix(".draft")
        draft.write_text(f'{{"setting": {json.dumps(self.setting)},\n"measures": [\n{measures}\n]}}\n')
        draft.replace(path)
