"""Fills a Markdown page: what stands between `<!-- PART -->` and `<!-- end -->` comes from the results."""

import re
from pathlib import Path

from bench.report.plots import growth_plot, solved_plot
from bench.report.tables import TABLES, setting_table
from bench.results import Results

PLOTS = {
    "problog": ("performance-solved.svg", "Cases solved against time", solved_plot),
    "growth": ("performance-growth.svg", "Time against the number of facts", growth_plot),
}


def publish(results: Results, page: Path) -> None:
    """Also writes the plots, beside the page."""
    sections = {"setting": setting_table(results.setting)}
    for part, table in TABLES.items():
        rows = results.parts.get(part)
        sections[part] = table(rows) if rows else "Not measured."
        if rows and part in PLOTS:
            file, title, plot = PLOTS[part]
            page.with_name(file).write_text(plot(rows), encoding="utf-8")
            sections[part] = f"![{title}]({file})\n\n{sections[part]}"

    def fill(match: re.Match[str]) -> str:
        return f"<!-- {match[1]} -->\n\n{sections[match[1]]}\n\n<!-- end -->"

    marked = re.compile(rf"<!-- ({'|'.join(sections)}) -->.*?<!-- end -->", re.DOTALL)
    page.write_text(marked.sub(fill, page.read_text(encoding="utf-8")), encoding="utf-8")
