"""The numbers of a mechanism that the reading may change.

Places or directions that were typed alike are one dimension, so what coincides or is parallel stays so.
"""

from collections.abc import Callable, Iterator, Mapping, Sequence
from dataclasses import dataclass
from typing import Any, Literal, NamedTuple, TypeVar

import numpy as np

from kb.model.joint import Joint
from kb.model.joints.types import type_of
from kb.model.mechanism import Coupling, Mechanism
from kb.model.part import Part
from kb.numerics.arrays import Array
from kb.numerics.tolerances import ROUND_OFF

Kind = Literal["place", "direction", "factor"]
AnyPart = TypeVar("AnyPart", bound=Part)

_COMPLEX_STEP = 1e-30
_DENSE_ENTRIES = 200_000
_KIND_OF_KEY: dict[str, Kind] = {
    "at": "place",
    "centre": "place",
    "centres": "place",
    "axis": "direction",
    "axis2": "direction",
    "normal": "direction",
    "pitch": "factor",
    "ratio": "factor",
    "weights": "factor",
}


class Dimension(NamedTuple):
    kind: Kind
    value: tuple[float, ...]

    @property
    def is_whole(self) -> bool:
        return all(float(x).is_integer() for x in self.value)


def dimensions_of(part: Joint | Coupling) -> Iterator[Dimension]:
    """Those on which its motion depends."""
    keys: tuple[str, ...] = ("ratio", "weights")
    if isinstance(part, Joint):
        keys = (*type_of(part).places, *type_of(part).directions, "pitch")
    for key in keys:
        if key in _KIND_OF_KEY and (value := getattr(part, key)) is not None:
            for each in value if key in ("centres", "weights") else [value]:
                if each != "flat":
                    yield Dimension(_KIND_OF_KEY[key], each if isinstance(each, tuple) else (each,))


def redrawn(mechanism: Mechanism, changes: Mapping[Dimension, tuple[float, ...]]) -> Mechanism:
    """With new values. A point or a centre of mass that was typed on a joint goes with it."""
    if not changes:
        return mechanism

    def changed(kind: Kind, value: Any) -> Any:
        if isinstance(value, float):
            return changes.get(Dimension(kind, (value,)), (value,))[0]
        if value is None or value == "flat":
            return value
        if kind != "factor" and isinstance(value[0], float):
            return changes.get(Dimension(kind, value), value)
        return tuple(changed(kind, each) for each in value)

    def redraw(part: AnyPart) -> AnyPart:
        given = vars(part)
        update = {key: changed(kind, given[key]) for key, kind in _KIND_OF_KEY.items() if key in given}
        return part if update.items() <= given.items() else part.model_copy(update=update)

    tables = {
        table: {name: redraw(part) for name, part in getattr(mechanism, table).items()}
        for table in ("joints", "couplings", "points", "bodies")
    }
    return mechanism.model_copy(update=tables)


@dataclass(frozen=True)
class Condition:
    """A length that should be zero, as a function of some dimensions in a (…, dimension, 3) array."""

    dimensions: tuple[Dimension, ...]
    function: Callable[[Any], Any]

    def linearised(self, values: Array) -> tuple[float, Array]:
        """Its value and its gradient. A complex step differentiates without round-off."""
        results = self.function(values + _COMPLEX_STEP * 1j * np.eye(values.size).reshape(-1, *values.shape))
        return float(results[0].real), results.imag.reshape(values.shape) / _COMPLEX_STEP


class Unknowns:
    """The changes of some dimensions as one vector, each counted in a unit of its own."""

    def __init__(self, units: Mapping[Dimension, float]) -> None:
        self.units, self.count = units, 0
        self.slices: dict[Dimension, slice] = {}
        for dimension in units:
            self.slices[dimension] = slice(self.count, self.count + len(dimension.value))
            self.count += len(dimension.value)

    def _value(self, dimension: Dimension, x: Array) -> tuple[float, ...]:
        if dimension not in self.units:
            return dimension.value
        change = x[self.slices[dimension]]
        # What did not need to move stays to the last bit, such as the zero z of a flat drawing.
        change = np.where(np.abs(change) > ROUND_OFF / 10, change * self.units[dimension], 0)
        return tuple((dimension.value + change).tolist())

    def applied(self, mechanism: Mechanism, x: Array) -> Mechanism:
        return redrawn(mechanism, {dimension: self._value(dimension, x) for dimension in self.units})

    def largest(self, x: Array) -> float:
        return max(float(np.linalg.norm(x[own])) for own in self.slices.values())

    def linearised(self, conditions: Sequence[Condition], x: Array) -> tuple[Array, Any]:
        """The conditions' values and their Jacobian, which is sparse if it is large."""
        misses, entries = np.zeros(len(conditions)), []
        for row, condition in enumerate(conditions):
            values = np.array([self._value(dimension, x) for dimension in condition.dimensions])
            misses[row], gradient = condition.linearised(values)
            for dimension, slopes in zip(condition.dimensions, gradient.tolist(), strict=True):
                if dimension in self.units:
                    start, unit = self.slices[dimension].start, self.units[dimension]
                    entries += [(row, start + k, slope * unit) for k, slope in enumerate(slopes)]
        table, shape = np.array(entries).reshape(-1, 3).T, (len(conditions), self.count)
        rows, columns = table[:2].astype(np.intp)
        if max(shape) * self.count > _DENSE_ENTRIES:
            from scipy.sparse import csc_array

            return misses, csc_array((table[2], (rows, columns)), shape=shape)
        matrix = np.zeros(shape)
        np.add.at(matrix, (rows, columns), table[2])
        return misses, matrix
