"""Tolerances, rank, Newton's method, continuation and Taylor series. Nothing here knows a mechanism."""
