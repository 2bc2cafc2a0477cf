"""MJCF, the format of MuJoCo."""

from kb.formats.registry import Format

FORMATS = (
    Format(
        title="MJCF",
        extensions=(".xml", ".mjcf"),
        media_type="application/xml",
        reader=f"{__name__}.reading",
        writer=f"{__name__}.writing",
        position=7,
        is_lossless=False,
        xml_roots=("mujoco", "mujocoinclude"),
    ),
)
