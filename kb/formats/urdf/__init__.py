"""URDF, the format of ROS: a tree of links."""

from kb.formats.registry import Format

FORMATS = (
    Format(
        title="URDF",
        extensions=(".urdf",),
        media_type="application/xml",
        reader=f"{__name__}.reading",
        writer=f"{__name__}.writing",
        position=5,
        is_lossless=False,
        xml_roots=("robot",),
    ),
)
