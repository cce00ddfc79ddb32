"""A table as a notebook shows it."""

from __future__ import annotations

from collections.abc import Iterable, Sequence
from html import escape
from typing import TypeVar

Line = TypeVar("Line")

MOST_LINES = 120
WIDEST_GRID = 70


def shortened(lines: list[Line], ellipsis: Line) -> list[Line]:
    """A long table is shown without its middle."""
    half = MOST_LINES // 2
    return [*lines[:half], ellipsis, *lines[-half:]] if len(lines) > MOST_LINES else lines


def table(columns: Sequence[str], rows: list[tuple[list[int], int]], notes: str) -> str:
    """A table of two columns is a grid, if that is not too wide."""
    across = sorted({row[-1] for row, _ in rows}) if len(columns) == 2 else []
    headings: list[object]
    lines: list[Sequence[object]]
    if 0 < len(across) <= WIDEST_GRID:
        counts = {tuple(row): count for row, count in rows}
        headings = [" \\ ".join(columns), *across]
        indices = dict.fromkeys(row[0] for row, _ in rows)
        lines = [[index, *(counts.get((index, it), "") for it in across)] for index in indices]
    else:
        headings, lines = [*columns, "count"], [[*row, count] for row, count in rows]
    body = "".join(line("td", cells) for cells in shortened(lines, ["⋮"] * len(headings)))
    total, _, more = notes.partition("\n")
    return (
        '<div style="overflow-x: auto"><table style="text-align: right; white-space: nowrap">'
        f"<thead>{line('th', headings)}</thead><tbody>{body}</tbody></table></div>"
        f"<details><summary>{escape(total)}</summary><pre>{escape(more)}</pre></details>"
    )


def line(tag: str, cells: Iterable[object]) -> str:
    return "<tr>" + "".join(f"<{tag}>{escape(str(cell))}</{tag}>" for cell in cells) + "</tr>"
