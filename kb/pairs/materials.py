"""The small table of materials in `seeds/materials.toml`."""

from dataclasses import dataclass
from functools import cache

from kb.errors import NotFoundError, did_you_mean, quoted
from kb.names import by_spelling, folded
from kb.resources import read_seed
from kb.text import Text, join, msg


@dataclass(frozen=True)
class Material:
    name: str
    title: Text
    spellings: tuple[str, ...]
    modulus_mpa: float
    poisson: float
    yield_mpa: float
    source: str


@cache
def all_materials() -> tuple[Material, ...]:
    return tuple(
        Material(name, **entry | {"spellings": tuple(entry["spellings"])})
        for name, entry in read_seed("materials.toml").items()
    )


def _short_name(material: Material) -> Text:
    russian = (name for name in material.spellings if name.islower() and not name.isascii())
    return Text(material.name, next(russian, material.title.ru))


def find_material(typed: str) -> Material:
    known = by_spelling({each: (each.name, each.title, *each.spellings) for each in all_materials()})
    if folded(typed) not in known:
        raise NotFoundError(
            msg(
                "There is no material {name}.{hint} The materials are {names}.",
                name=quoted(typed),
                hint=did_you_mean(
                    typed, (word for each in all_materials() for word in (each.name, *each.spellings))
                ),
                names=join(", ", map(_short_name, all_materials())),
            )
        )
    return known[folded(typed)]
