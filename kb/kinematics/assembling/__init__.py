"""Putting a mechanism together from its lengths."""
