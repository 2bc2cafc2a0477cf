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
        """The input, and the columns that have these names, belong to them, or match them with `*`."""
        names = ["input"]
        for pattern in patterns:
            found = [x for x in self.names if pattern in (x, x.rpartition(".")[0]) or fnmatchcase(x, pattern)]
            if not found:
                raise KbError(
                    msg(
                        "There is no column {name}.{hint}",
                        name=quoted(pattern),
                        hint=did_you_mean(pattern, self.names),
                    )
                )
            names += found
        return Table(chosen := tuple(dict.fromkeys(names)), np.array([self[name] for name in chosen]))

    def rows(self) -> Iterator[list[float]]:
        return (row.tolist() for row in self.values.T)

    def at(self, rows: slice | NDArray[np.intp]) -> "Table":
        return Table(self.names, self.values[:, rows])


@lru_cache(maxsize=16)
def _numbered(names: tuple[str, ...]) -> dict[str, int]:
    return {name: i for i, name in enumerate(names)}
