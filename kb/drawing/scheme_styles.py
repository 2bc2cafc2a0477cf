"""How each kind of shape is painted. The colours are mid-tones, which read on light and dark pages alike."""

from collections.abc import Mapping
from dataclasses import dataclass, replace

from kb.drawing.scheme_shapes import Shape

INK = "#7b8594"
PAPER = "#ffffff"
HIGHLIGHT = "#ffb000"
LINK_COLOURS = (
    *("#e5534b", "#3b82f6", "#1fa463", "#d98a00", "#a062e8"),
    *("#0ea5b7", "#e0569f", "#84a51b", "#b5764a", "#6f78f0"),
)
_OWN = "the link's colour"


@dataclass(frozen=True)
class Paint:
    stroke: str
    width: float
    """In pixels."""
    fill: str | None = None
    fill_opacity: float = 1.0
    dash: tuple[float, ...] = ()


# From the back of the picture to the front.
STYLES = {
    "hatch": Paint(_OWN, 0.8),
    "ground": Paint(INK, 1.4),
    "axis": Paint(INK, 1.0, dash=(8, 3, 1, 3)),
    "wheel": Paint(_OWN, 1.4, _OWN, 0.12, dash=(9, 3, 1.5, 3)),
    "ring": Paint(_OWN, 1.4, dash=(9, 3, 1.5, 3)),
    "line": Paint(_OWN, 1.4),
    "profile": Paint(_OWN, 2.4, _OWN, 0.16),
    "rope": Paint(INK, 2.2),
    "plate": Paint(_OWN, 3.0, _OWN, 0.1),
    "bar": Paint(_OWN, 3.4),
    "block": Paint(_OWN, 2.2, _OWN, 0.35),
    "arrow": Paint(_OWN, 1.6),
    "barrel": Paint(_OWN, 11.0),
    "bore": Paint(PAPER, 6.0),
    "pin": Paint(INK, 1.8, PAPER),
    "ball": Paint(INK, 1.0),
    "dot": Paint(_OWN, 1.0, _OWN),
}


def paint(shape: Shape, colours: Mapping[str, str]) -> Paint:
    style, own = STYLES[shape.style], colours[shape.link]
    return replace(
        style,
        stroke=own if style.stroke == _OWN else style.stroke,
        fill=own if style.fill == _OWN else style.fill,
    )
