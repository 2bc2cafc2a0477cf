"""Files that a model includes. They stay within the model's folder, and an upload has no folder."""

import os
import re
from pathlib import Path

from kb.errors import KbError, LimitError, quoted
from kb.formats import limits, xml
from kb.formats.decoding import decode
from kb.formats.description import within
from kb.formats.xml import Node
from kb.text import msg, printable


class Includes:
    def __init__(self, folder: Path | None) -> None:
        self._folder = None if folder is None else Path(os.path.realpath(folder))
        self._files = self._bytes = self._elements = 0

    def load(self, reference: str, asker: Node) -> Node:
        """The root of the included file, which is looked for beside the asking file, then the main one."""
        path = self._find(reference, asker)
        name = printable(path.relative_to(self._folder or "").as_posix())
        self._files += 1
        if self._files > limits.MAX_INCLUDES:
            raise LimitError(
                msg("more than {n} files are included; does one include itself?", n=limits.MAX_INCLUDES)
            )
        with within(name):
            data = limits.read_limited(path)
            self._bytes += len(data)
            limits.check_size(self._bytes)
            root = xml.parse(decode(data)[0], name)
            refuse_xacro(root)
        self._elements += sum(1 for _ in root.iter())
        if self._elements > limits.MAX_XML_ELEMENTS:
            raise xml.too_many_elements()
        return root

    def has(self, reference: str, asker: Node) -> bool:
        try:
            return bool(self._find(reference, asker))
        except KbError:
            return False

    def _find(self, reference: str, asker: Node) -> Path:
        if self._folder is None:
            raise KbError(
                msg(
                    "an uploaded file cannot include {name}; save the model as one file.",
                    name=quoted(reference),
                )
            )
        relative = reference.replace("\\", "/").removeprefix("file://")
        if relative.startswith("model://"):
            relative = relative.removeprefix("model://").removeprefix(f"{self._folder.name}/")
        for start in ((self._folder / asker.file).parent if asker.file else self._folder, self._folder):
            for ending in ("", "model.sdf"):
                # Links are followed first, so that none leads out of the folder.
                path = Path(os.path.realpath(start / relative / ending))
                if path.is_relative_to(self._folder) and os.path.isfile(path):
                    return path
        raise KbError(
            msg(
                "the included {name} is not in the model's folder, and nothing is fetched from elsewhere.",
                name=quoted(reference),
            )
        )


def refuse_xacro(root: Node) -> None:
    for node in (root, *root.all(".//*")):
        is_structure = node.tag in ("link", "joint", "origin", "axis", "parent", "child", "mimic", "body")
        if node.tag.startswith("xacro:") or (
            is_structure and re.search(r"\$[{(]", "".join(node.attrib.values()))
        ):
            raise KbError(
                msg("this is a xacro template. Expand it first: xacro robot.xacro > robot.urdf")
            ).within(node.place)
