"""Mobility, redundant constraints and Assur groups, of exact geometry."""
