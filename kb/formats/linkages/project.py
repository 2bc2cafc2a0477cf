"""A project file of Pyslvs, in YAML or as a pickle. Either is only scanned: no object in it is ever built."""

import pickletools

import yaml

from kb.errors import KbError
from kb.formats import limits
from kb.formats.description import line_place
from kb.text import msg

Project = dict[str, list[str]]
"""Each part of the file, with the words and whole numbers in it, however they are nested."""

_PARTS = (
    "pyslvs_ver", "file_type", "mechanism", "links", "input", "storage", "collection", "triangle",
    "algorithm", "path", "slider_path", "background",
)  # fmt: skip
"""In the order in which a pickle has them."""
_DAMAGED = msg("this project file of Pyslvs is damaged.")


def from_yaml(text: str) -> Project:
    project: Project = {}
    depth, part = 0, None
    try:
        for event in yaml.parse(text, getattr(yaml, "CSafeLoader", yaml.SafeLoader)):
            depth += isinstance(event, yaml.CollectionStartEvent) - isinstance(event, yaml.CollectionEndEvent)
            if depth > limits.MAX_NESTING:
                raise limits.too_deep(limits.MAX_NESTING)
            if isinstance(event, yaml.ScalarEvent) and depth == 1 and part is None:
                part = project.setdefault(event.value, [])
                continue
            if isinstance(event, yaml.ScalarEvent) and part is not None:
                part.append(event.value)
            part = part if depth > 1 else None
    except yaml.YAMLError as error:
        mark = getattr(error, "problem_mark", None)
        raise KbError(_DAMAGED).within(line_place(mark.line + 1)) if mark else KbError(_DAMAGED) from None
    return project


def from_pickle(data: bytes) -> Project:
    project: Project = {}
    later, part = list(_PARTS), list[str]()
    try:
        for code, value, _ in pickletools.genops(data):
            is_word = "UNICODE" in code.name
            if is_word and value in later:
                del later[: later.index(value) + 1]
                part = project[value] = []
            elif is_word or code.name.startswith("BININT"):
                part.append(str(value))
    except (ValueError, OverflowError):
        raise KbError(_DAMAGED) from None
    return project
