"""Files that a model includes: from its folder and those that the user allows. An upload has neither."""

import os
import re
from collections.abc import Sequence
from pathlib import Path

from kb.errors import KbError, LimitError, quoted
from kb.formats import limits, xml
from kb.formats.decoding import decode
from kb.formats.description import within
from kb.formats.robots.templates import refuse_xacro
from kb.formats.xml import Node
from kb.text import msg, printable


class Includes:
    def __init__(self, folder: Path | None, include_path: Sequence[Path] = ()) -> None:
        self._folders = [Path(os.path.realpath(each)) for each in (folder, *include_path) if folder and each]
        self._bytes = self._elements = 0
        self.roots: list[Node] = []
        """Of the files that were loaded."""

    def load(self, reference: str, asker: Node) -> Node:
        """The root of the included file."""
        path, own = self.find(reference, asker), self._folders[0]
        name = printable((path.relative_to(own) if path.is_relative_to(own) else path).as_posix())
        if len(self.roots) >= limits.MAX_INCLUDES:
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
        self.roots.append(root)
        return root

    def find(self, reference: str, asker: Node) -> Path:
        """It is looked for beside the asking file, then beside the main one, then along the include path."""
        if not self._folders:
            raise KbError(
                msg(
                    "an uploaded file cannot include {name}; save the model as one file.",
                    name=quoted(reference),
                )
            )
        relative = reference.replace("\\", "/").removeprefix("file://")
        starts = [(self._folders[0] / (asker.file or "main")).parent, *self._folders]
        if scheme := re.match("model://|package://", relative):
            relative = relative[scheme.end() :]
            starts += [folder.parent for folder in self._folders]  # The name may be the folder's own.
        for start in starts:
            for ending in ("", "model.sdf"):
                # Links are followed first, so that none leads out of the folders.
                path = Path(os.path.realpath(start / relative / ending))
                if any(map(path.is_relative_to, self._folders)) and os.path.isfile(path):
                    return path
        raise KbError(
            msg(
                "the included {name} is not in the model's folder, and nothing is fetched from elsewhere. "
                "Allow the folder that holds it with --include-path.",
                name=quoted(reference),
            )
        )
