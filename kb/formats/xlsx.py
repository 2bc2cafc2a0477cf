"""Moved to `kb.formats.table.xlsx`."""

from kb.formats.table.xlsx import workbook

__all__ = ["workbook"]
