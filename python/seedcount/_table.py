"""The answer to a job."""

from __future__ import annotations

import importlib
import operator
from collections.abc import Iterator, Mapping
from typing import TYPE_CHECKING, Any

from . import _html, _native

if TYPE_CHECKING:
    from matplotlib.axes import Axes
    from pandas import DataFrame


class Table(Mapping[Any, int]):
    """Exact counts: a read-only mapping from the values of the columns to ints.

    A key is an int if there is one column, and otherwise a tuple. An empty cell of the job gives 0,
    and a cell that the job does not reach gives KeyError. With several columns, as in a `Counter`,
    the empty cells are not among the keys.
    """

    def __init__(self, table: _native.Table) -> None:
        self._table = table
        self._counts = {as_key(row): count for row, count in table.rows()}

    @property
    def columns(self) -> tuple[str, ...]:
        """The names of the invariants in a key."""
        return tuple(self._table.columns)

    @property
    def job(self) -> str:
        """What was counted."""
        return self._table.job

    @property
    def digest(self) -> str:
        """What two runs of one job agree on if they agree in every cell."""
        return self._table.digest

    def __getitem__(self, key: Any) -> int:
        try:
            count = self._table.get([operator.index(value) for value in as_row(key)])
        except (TypeError, OverflowError):
            count = None
        if count is None:
            raise KeyError(key)
        return count

    def __contains__(self, key: object) -> bool:
        return key in self._counts

    def __iter__(self) -> Iterator[Any]:
        return iter(self._counts)

    def __len__(self) -> int:
        return len(self._counts)

    def __reduce__(self) -> tuple[type[Table], tuple[_native.Table]]:
        return Table, (self._table,)

    def sum_over(self, column: str) -> Table:
        """The table summed over one of its columns."""
        return Table(self._table.sum_over(column))

    def to_text(self, format: str = "table", *, grid: bool = False) -> str:
        """The table as the command line prints it.

        The formats are "table", "bfile", "csv", "json", "latex" and "svg". With `grid`, a table of
        two columns has a line for each value of the first.
        """
        return self._table.to_text(format, bool(grid))

    def to_pandas(self) -> DataFrame:
        """A frame with the columns and then "count". That holds Python ints, so sums stay exact."""
        require("pandas")
        import pandas

        frame = pandas.DataFrame(list(map(as_row, self)), columns=self.columns, dtype="int64")
        frame["count"] = pandas.Series(list(self._counts.values()), dtype=object)
        return frame

    def plot(self, ax: Axes | None = None) -> Axes:
        """Draws the table with matplotlib, on `ax` or in a new figure.

        One column gives the growth of the counts. Two give the distribution of the second for each
        value of the first. With more, the second is set against the third, at the last value of
        the first.
        """
        require("matplotlib")
        from ._plot import draw

        return draw(self.columns, self._table.rows(), self.job, ax)

    def __str__(self) -> str:
        return self.to_text()

    def __repr__(self) -> str:
        return "\n".join(_html.shortened(self.to_text().splitlines(), "..."))

    def _repr_html_(self) -> str:
        notes = self.to_text().partition("\n\n")[2]
        return _html.table(self.columns, self._table.rows(), notes)


def as_key(row: list[int]) -> int | tuple[int, ...]:
    return row[0] if len(row) == 1 else tuple(row)


def as_row(key: Any) -> tuple[Any, ...]:
    return key if isinstance(key, tuple) else (key,)


def require(extra: str) -> None:
    try:
        importlib.import_module(extra)
    except ModuleNotFoundError as error:
        raise ModuleNotFoundError(f"this needs {extra}: pip install {extra}", name=extra) from error
