"""Loads, inertia and the reactions of the joints."""
