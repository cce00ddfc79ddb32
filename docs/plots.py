#!/usr/bin/env python3
"""Draws the plots of results/README.md and docs/performance.md. Needs matplotlib."""

from pathlib import Path

import matplotlib

matplotlib.use("svg")
import matplotlib.pyplot as plt
from matplotlib.figure import Figure

ROOT: Path = Path(__file__).resolve().parent.parent
PHI: float = (1 + 5**0.5) / 2
PUBLISHED_GENUS: int = 80
FIRST_GENUS: int = 30


def save(figure: Figure, path: str) -> None:
    figure.savefig(ROOT / path, metadata={"Date": None, "Creator": None})


def plot_growth() -> None:
    lines = (ROOT / "results/genus.txt").read_text().splitlines()
    n = [int(line.split()[1]) for line in lines if not line.startswith("#")]
    genera = range(FIRST_GENUS, len(n))
    panels = {
        "n(g) / n(g−1) − φ": [n[g] / n[g - 1] - PHI for g in genera],
        "1 − (n(g−1) + n(g−2)) / n(g)": [(n[g] - n[g - 1] - n[g - 2]) / n[g] for g in genera],
        "n(g) / φ^g": [n[g] / PHI**g for g in genera],
    }
    figure, row = plt.subplots(1, 3, figsize=(11, 3.4), layout="constrained")
    old = PUBLISHED_GENUS - FIRST_GENUS + 1
    for axes, (title, values) in zip(row, panels.items()):
        axes.plot(genera[:old], values[:old], ".", color="0.55", label="within the published record")
        axes.plot(genera[old:], values[old:], ".", color="C3", label="new")
        axes.set(title=title, xlabel="genus g", yscale="linear" if axes is row[-1] else "log")
        axes.grid(alpha=0.3)
    row[-1].legend(loc="lower right")
    save(figure, "results/growth.svg")


def plot_times() -> None:
    """Reads the first table of the page, so that each figure is written down once."""
    page = (ROOT / "docs/performance.md").read_text()
    table = page[page.index("| Genus |") :].split("\n\n")[0].splitlines()
    header, _, *rows = [[cell.strip().replace("`", "") for cell in line.split("|")[1:-1]] for line in table]
    figure, axes = plt.subplots(figsize=(8, 4.2), layout="constrained")
    for column, name in enumerate(header[1:], start=1):
        timed = [row for row in rows if row[column]]
        axes.plot([int(row[0]) for row in timed], [float(row[column]) for row in timed], "o-", label=name)
    axes.set(xlabel="genus", ylabel="seconds on one thread", yscale="log")
    axes.grid(alpha=0.3)
    axes.legend(loc="lower right")
    save(figure, "docs/images/times.svg")


if __name__ == "__main__":
    plt.rcParams.update({"svg.fonttype": "none", "svg.hashsalt": "seedcount"})
    plot_growth()
    plot_times()
