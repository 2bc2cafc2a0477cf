"""Units: their signs, a mechanism's units of length, and quantities as people type them.

Pint is loaded only for typed text whose unit differs from the wanted one by more than a prefix.

>>> to_number("1,5 кН", "N"), round(to_speed("80 об/мин"), 3), unit_sign("N*m").ru
(1500.0, 8.378, 'Н·м')
"""

from kb.units.lengths import METRES_PER_UNIT, OTHER_LENGTH_UNITS, length_unit_named
from kb.units.quantities import MAX_LENGTH, to_number, to_speed
from kb.units.signs import Unit, unit_of, unit_sign

__all__ = [
    "MAX_LENGTH",
    "METRES_PER_UNIT",
    "OTHER_LENGTH_UNITS",
    "Unit",
    "length_unit_named",
    "to_number",
    "to_speed",
    "unit_of",
    "unit_sign",
]
