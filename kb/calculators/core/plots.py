"""Plots as plain data. An axis is named like an input or an output, which gives its label and its unit."""

import math
from collections.abc import Iterator, Sequence
from dataclasses import dataclass
from typing import Any, Literal

import numpy as np
from numpy.typing import ArrayLike, NDArray

from kb.text import Text, msg

Style = Literal["line", "dashed", "faint", "points", "bars"]

NOW = msg("these inputs")


@dataclass(frozen=True)
class Curve:
    """NaN parts it into pieces. Bars may have a list of `Text` for `x`, and are stacked."""

    label: Text | str
    x: ArrayLike | Sequence[Text]
    y: ArrayLike
    style: Style = "line"


@dataclass(frozen=True)
class Band:
    """A shaded strip across the plot, between two values of one axis."""

    label: Text
    axis: Literal["x", "y"]
    start: float
    end: float


@dataclass(frozen=True)
class Field:
    """Contours of the quantity `name`, with `values[row of y][column of x]` and one level picked out."""

    name: str
    x: NDArray
    y: NDArray
    values: NDArray
    level: float | None = None


@dataclass(frozen=True)
class Prism:
    """An outline round the origin, whole or in part, extruded along z."""

    x: NDArray
    y: NDArray
    height: float
    hollow: bool = False
    """Whether the material is outside the outline."""


@dataclass(frozen=True)
class Plot:
    name: str
    title: Text
    x: str
    y: str
    curves: Sequence[Curve] = ()
    bands: Sequence[Band] = ()
    contours: Field | None = None
    prism: Prism | None = None
    frames: Sequence[Sequence[Curve]] = ()
    """An animation: each frame replaces `curves`, one for one."""
    to_scale: bool = False
    log_x: bool = False
    log_y: bool = False
    y_down: bool = False

    def rows(self) -> Iterator[dict[str, Any]]:
        """Its points, for a table."""
        for curve in self.curves:
            for x, y in zip(np.asarray(curve.x).tolist(), np.asarray(curve.y).tolist(), strict=True):
                if math.isfinite(y) and (isinstance(x, Text) or math.isfinite(x)):
                    yield {"plot": self.name, "curve": curve.label, self.x: x, self.y: y}
        if grid := self.contours:
            for y, values in zip(grid.y.tolist(), grid.values.tolist(), strict=True):
                for x, value in zip(grid.x.tolist(), values, strict=True):
                    yield {"plot": self.name, "curve": grid.name, self.x: x, self.y: y, grid.name: value}


def point(x: float, y: ArrayLike, label: Text = NOW) -> Curve:
    return Curve(label, [x], np.ravel(y), "points")


def outline(label: Text | str, *pieces: ArrayLike, style: Style = "line") -> Curve:
    """Pieces of a drawing, each a run of points written as complex numbers."""
    gap = [complex(np.nan, np.nan)]
    joined = np.concatenate([part for piece in pieces for part in (gap, np.ravel(piece))][1:])
    return Curve(label, joined.real, joined.imag, style)


def circle(centre: complex, radius: float, points: int = 73) -> NDArray:
    return centre + radius * np.exp(1j * np.linspace(0, 2 * np.pi, points))
