"""Planar mechanisms, solved group by group."""
