"""A table of named columns."""

from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from fnmatch import fnmatchcase
from functools import lru_cache

import numpy as np
from numpy.typing import NDArray

from kb.errors import KbError, did_you_mean, quoted
from kb.numerics.arrays import Array
from kb.text import msg


@dataclass(frozen=True)
class Table:
    names: tuple[str, ...]
    values: Array
    """(column, step)."""

    def __getitem__(self, name: str) -> Array:
        return self.values[_numbered(self.names)[name]]

    def only(self, patterns: Sequence[str]) -> "Table":
        return self.named(matching(self.names, patterns))

    def named(self, names: Sequence[str]) -> "Table":
        return Table(tuple(names), self.values[[_numbered(self.names)[name] for name in names]])

    def extremes(self) -> "Table":
        """Two rows: the least and the greatest of each column."""
        return Table(self.names, np.column_stack([self.values.min(1), self.values.max(1)]))

    def rows(self) -> Iterator[list[float]]:
        return (row.tolist() for row in self.values.T)

    def held(self) -> "Table":
        return self

    def at(self, rows: slice | NDArray[np.intp]) -> "Table":
        return Table(self.names, self.values[:, rows])

    def where(self, chosen: NDArray[np.bool_]) -> "Table":
        return self if chosen.all() else self.at(np.flatnonzero(chosen))


def matching(names: Sequence[str], patterns: Sequence[str]) -> list[str]:
    """The input, and the columns that have these names, belong to them, or match them with `*`."""
    chosen = ["input"]
    for pattern in patterns:
        found = [x for x in names if pattern in (x, x.rpartition(".")[0]) or fnmatchcase(x, pattern)]
        if not found:
            raise KbError(
                msg(
                    "There is no column {name}.{hint}",
                    name=quoted(pattern),
                    hint=did_you_mean(pattern, names),
                )
            )
        chosen += found
    return list(dict.fromkeys(chosen))


@lru_cache(maxsize=16)
def _numbered(names: tuple[str, ...]) -> dict[str, int]:
    return {name: i for i, name in enumerate(names)}
