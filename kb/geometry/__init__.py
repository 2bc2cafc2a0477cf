"""Screws, rigid displacements, inertia and curves."""
