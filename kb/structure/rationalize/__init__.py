"""Curing an overconstrained mechanism: looser joints that leave no redundant constraint."""
