"""What the user may ask of the reading of a robot file."""

from dataclasses import dataclass
from pathlib import Path

from kb.errors import KbError
from kb.text import msg


@dataclass(frozen=True)
class Reading:
    include_path: tuple[Path, ...] = ()
    """Folders besides the model's own from which files may be included."""
    xacro: bool = False
    """Expand the file as a xacro template, which runs the code in it."""
    xacro_args: tuple[str, ...] = ()
    """Each as `name=value`."""
    join: tuple[str, ...] = ()
    """Frames that close a loop, each pair as `A,B`, `A,B,3d` or `A,B,6d`."""


AS_IT_IS = Reading()


def only_for_robot_files() -> KbError:
    return KbError(msg("--join and --xacro are for a file in URDF, MJCF or SDF."))
