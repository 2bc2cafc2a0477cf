"""SDF, the format of Gazebo."""

from kb.formats.registry import Format

FORMATS = (
    Format(
        title="SDF",
        extensions=(".sdf",),
        media_type="application/xml",
        reader=f"{__name__}.reading",
        writer=f"{__name__}.writing",
        position=6,
        is_lossless=False,
        xml_roots=("sdf", "gazebo"),
    ),
)
