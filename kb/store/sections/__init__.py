"""The shipped knowledge, in sections that are filled when first asked for.

A section is a module here with `rows() -> list[Rows]`. It is filled again whenever a file that it is made
from changes, so a question about pairs never waits for the atlas. One that derives something from users'
mechanisms has `derive_own(session)`, which then does that again with today's code.
"""

import hashlib
from collections.abc import Iterable, Iterator
from dataclasses import dataclass
from functools import cache
from pathlib import Path

from kb.locale import catalogue_of
from kb.resources import shipped


@dataclass(frozen=True)
class Section:
    needs: tuple[str, ...]
    made_from: tuple[str, ...]
    """Patterns of the files whose change makes the rows stale, besides the section's own module."""


SECTIONS = {
    "sources": Section((), ("seeds/sources/*.toml",)),
    "pairs": Section(
        ("sources",), ("seeds/pairs/*.toml", "kb/pairs/*.py", "kb/geometry/screws.py", "kb/numerics/rank.py")
    ),
    "materials": Section(("sources",), ("seeds/materials.toml",)),
    "tools": Section(("pairs",), ("seeds/tools.toml",)),
    "mechanisms": Section(
        ("pairs",),
        (
            "seeds/mechanisms/*.toml",
            "seeds/catalogue.toml",
            "kb/model/**/*.py",
            "kb/store/mechanism_rows.py",
        ),
    ),
    "atlas": Section(("mechanisms",), ("seeds/chains.toml", "kb/atlas/*.py", "kb/store/atlas.py")),
    "calculators": Section(("mechanisms",), ("seeds/calculators/*.toml", "kb/calculators/**/*.py")),
}


def with_needs(names: Iterable[str]) -> list[str]:
    """These sections and all that they rest on, in the order of filling."""
    ordered: dict[str, None] = {}
    for name in names:
        ordered |= dict.fromkeys([*with_needs(SECTIONS[name].needs), name])
    return list(ordered)


@cache
def fingerprint(name: str) -> str:
    digest = hashlib.sha256("".join(map(fingerprint, SECTIONS[name].needs)).encode())
    for path in filter(Path.exists, dict.fromkeys(_files(name))):
        digest.update(path.name.encode() + path.read_bytes().replace(b"\r\n", b"\n"))
    return digest.hexdigest()


def _files(name: str) -> Iterator[Path]:
    """Those that it is made from, and the catalogues that hold the Russian of the code among them."""
    for pattern in (*SECTIONS[name].made_from, f"kb/store/sections/{name}.py"):
        folder, _, rest = pattern.partition("/")
        files = sorted(shipped(folder).glob(rest), key=lambda path: path.as_posix())
        yield from files
        if folder == "kb" and files:
            yield catalogue_of(files[0])
