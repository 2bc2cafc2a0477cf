"""For users' own calculators, which import these from here."""

from kb.text import figure
from kb.units.signs import PURE, Unit, unit_of

__all__ = ["PURE", "Unit", "figure", "unit_of"]
