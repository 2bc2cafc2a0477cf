"""Putting a mechanism together from its lengths.

`lengths` adjusts a sketch, and `assemblies` finds every assembly of a planar linkage: `dimensions` gives each
link its shape, `search` places the Assur groups in turn, and `quadrics` solves the equations of one `group`.
"""
