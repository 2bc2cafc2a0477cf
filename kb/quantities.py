"""Moved to `kb.units`."""

from kb.units import to_number

__all__ = ["to_number"]
