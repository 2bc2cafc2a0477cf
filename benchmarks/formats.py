"""Reading and writing 2,000 links in each format, and reading MJCF against MuJoCo's compiler."""

from functools import partial

import mujoco

from benchmarks.timing import median_seconds, report
from kb.formats.files import read_bytes, write_bytes
from kb.model.mechanism import Mechanism


def rockers(links: int) -> Mechanism:
    """Rockers in a row on the frame, each tied to the next by a rod."""
    joints = {}
    for n in range(links // 2):
        joints[f"O{n}"] = {"links": ["frame", f"rocker{n}"], "at": [30 * n, 0]}
        if n:
            joints[f"A{n}"] = {"links": [f"rocker{n - 1}", f"rod{n}"], "at": [30 * n - 28, 20]}
            joints[f"B{n}"] = {"links": [f"rod{n}", f"rocker{n}"], "at": [30 * n - 3, 25]}
    hinges = {name: joint | {"type": "revolute"} for name, joint in joints.items()}
    return Mechanism.from_dict({"ground": "frame", "joints": hinges})


def main() -> None:
    large = rockers(2000)
    for extension in (".toml", ".json", ".csv", ".xlsx", ".graphml", ".sdf", ".xml"):
        write = partial(write_bytes, large, extension)
        report(f"write 2,000 links as {extension}", median_seconds(write, 1), "s")
        report(f"read 2,000 links from {extension}", median_seconds(partial(read_bytes, write()), 1), "s")
    robot = write_bytes(rockers(30), ".xml")
    ours = median_seconds(partial(read_bytes, robot))
    theirs = median_seconds(partial(mujoco.MjModel.from_xml_string, robot.decode()))
    report("read 30 links from MJCF", 1000 * ours, "ms")
    report("  as a multiple of MuJoCo's time to load it", ours / theirs, "×")


if __name__ == "__main__":
    main()
