"""The two plots, as small SVG files with logarithmic time."""

import math
from collections import defaultdict
from collections.abc import Callable, Iterator
from dataclasses import dataclass

from bench.report.tables import best_back_end, duration
from bench.results import Rows

Series = dict[str, list[tuple[float, float]]]

WIDTH, HEIGHT = 640, 340
LEFT, RIGHT, TOP, BOTTOM = 76, 600, 40, 290  # The edges of the plotted area
COLOURS = ("#0072b2", "#d55e00", "#009e73", "#cc79a7")  # Told apart by the colour-blind too
LEGEND_STEP = 130


def solved_plot(rows: Rows) -> str:
    """How many cases each system solves within a time for each."""
    systems = {
        "maybelog": [row["maybelog"] for row in rows.values()],
        "ProbLog": [best_back_end(row) for row in rows.values()],
    }
    series: Series = {}
    for name, measures in systems.items():
        times = sorted(measure.seconds for measure in measures if measure.solved)
        series[name] = [(seconds, count) for count, seconds in enumerate(times, 1)]
    times = [measure.seconds for measures in systems.values() for measure in measures if measure.seconds]
    step = math.ceil(len(rows) / 6)
    counts = _Axis(
        f"cases solved, of {len(rows)}", list(range(0, len(rows) + step, step)), "{:.0f}".format, float
    )
    return _plot(series, _logarithmic("time for each case", times, duration), counts)


def growth_plot(rows: Rows) -> str:
    series: Series = defaultdict(list)
    for name, row in rows.items():
        if row["maybelog"].solved:
            series[name.partition("/")[0]].append((row["maybelog"].figures["facts"], row["maybelog"].seconds))
    sizes = _logarithmic("given facts", [x for line in series.values() for x, _ in line], "{:,.0f}".format)
    return _plot(
        series, sizes, _logarithmic("time", [y for line in series.values() for _, y in line], duration)
    )


@dataclass(frozen=True)
class _Axis:
    title: str
    ticks: list[float]
    label: Callable[[float], str]
    scale: Callable[[float], float]

    def place(self, value: float, start: int, end: int) -> float:
        low, high = self.scale(self.ticks[0]), self.scale(self.ticks[-1])
        return round(start + (end - start) * (self.scale(value) - low) / (high - low), 1)


def _logarithmic(title: str, values: list[float], label: Callable[[float], str]) -> _Axis:
    low, high = (math.floor(math.log10(extreme(values, default=1))) for extreme in (min, max))
    return _Axis(title, [10.0**power for power in range(low, high + 2)], label, math.log10)


def _plot(series: Series, across: _Axis, up: _Axis) -> str:
    elements = [
        f'<svg xmlns="http://www.w3.org/2000/svg" viewBox="0 0 {WIDTH} {HEIGHT}" width="{WIDTH}"'
        ' font-family="sans-serif" font-size="12" text-anchor="middle">',
        f'<rect width="{WIDTH}" height="{HEIGHT}" fill="white"/>',
        *_grid(across, up),
    ]
    for index, (name, points) in enumerate(series.items()):
        colour = COLOURS[index % len(COLOURS)]
        places = [(across.place(x, LEFT, RIGHT), up.place(y, BOTTOM, TOP)) for x, y in sorted(points)]
        path = " ".join(f"{x},{y}" for x, y in places)
        legend = LEFT + index * LEGEND_STEP
        elements += [
            f'<g fill="{colour}"><polyline points="{path}" fill="none" stroke="{colour}" stroke-width="2"/>',
            "".join(f'<circle cx="{x}" cy="{y}" r="3"/>' for x, y in [*places, (legend, TOP - 20)]),
            f'<text x="{legend + 8}" y="{TOP - 16}" text-anchor="start" font-weight="bold">{name}</text></g>',
        ]
    return "\n".join([*elements, "</svg>\n"])


def _grid(across: _Axis, up: _Axis) -> Iterator[str]:
    for tick in across.ticks:
        x = across.place(tick, LEFT, RIGHT)
        yield f'<path d="M{x} {TOP}V{BOTTOM}" stroke="#ddd"/>'
        yield f'<text x="{x}" y="{BOTTOM + 18}">{across.label(tick)}</text>'
    for tick in up.ticks:
        y = up.place(tick, BOTTOM, TOP)
        yield f'<path d="M{LEFT} {y}H{RIGHT}" stroke="#ddd"/>'
        yield f'<text x="{LEFT - 8}" y="{y + 4}" text-anchor="end">{up.label(tick)}</text>'
    yield f'<text x="{(LEFT + RIGHT) // 2}" y="{HEIGHT - 10}">{across.title}</text>'
    yield f'<text transform="translate(16 {(TOP + BOTTOM) // 2}) rotate(-90)">{up.title}</text>'
