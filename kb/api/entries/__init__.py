"""Any list, and any entry with what it links to. Each subject is imported only when it is asked for."""

from contextlib import suppress
from importlib import import_module
from typing import Any

from kb.errors import KbError, NotFoundError, did_you_mean, not_whole, quoted
from kb.text import msg, verbatim

# A kind's function in `kb.api`.
LISTS = {
    "surfaces": "pairs.list_surfaces",
    "overlaps": "pairs.list_overlaps",
    "complexes": "pairs.list_complexes",
    "pairs": "pairs.list_pairs",
    "errata": "errata.list_errata",
    "sources": "errata.list_sources",
    "mechanisms": "stored.list_mechanisms",
    "calculators": "calculators.list_calculators",
    "materials": "selection.list_materials",
    "chains": "atlas.list_chains",
    "assur-groups": "atlas.list_assur_groups",
}
# Where one name means several things, the first of these wins.
SHOWN = {
    "pair": "pairs.show",
    "mechanism": "stored.show",
    "joint": "tools.show",
    "calculator": "calculators.show",
    "chain": "atlas.show",
}
_FILTERS = ("search", "function", "family", "pair", "links", "mobility", "origin")
_RUSSIAN_KINDS = {
    "поверхности": "surfaces",
    "наложимости": "overlaps",
    "комплексы": "complexes",
    "пары": "pairs",
    "поправки": "errata",
    "источники": "sources",
    "механизмы": "mechanisms",
    "калькуляторы": "calculators",
    "материалы": "materials",
    "цепи": "chains",
}


def from_api(path: str) -> Any:
    module, _, name = path.rpartition(".")
    return getattr(import_module(f"kb.api.{module}"), name)


def list_kind(typed: str) -> str:
    word = str(typed).strip().lower().replace("_", "-")
    kind = _RUSSIAN_KINDS.get(word, word)
    if kind not in LISTS:
        raise NotFoundError(
            msg(
                "There is no list {kind}.{hint} The lists are: {kinds}.",
                kind=quoted(typed),
                hint=did_you_mean(word, LISTS),
                kinds=", ".join(LISTS),
            )
        )
    return kind


def listing(kind: str, everything: bool = False, **filters: Any) -> list[Any]:
    """`everything` goes beyond the paper's classification; `filters` are for mechanisms."""
    kind = list_kind(kind)
    filters = {name: value for name, value in filters.items() if value is not None}
    if filters.keys() - (_FILTERS if kind == "mechanisms" else ()):
        raise KbError(msg("Only mechanisms can be filtered, and only by {known}.", known=", ".join(_FILTERS)))
    filters = {name: _filter_value(name, value) for name, value in filters.items()}
    if "search" in filters:
        filters["text"] = filters.pop("search")
    lister = from_api(LISTS[kind])
    return lister(everything) if LISTS[kind].startswith("pairs.") else lister(**filters)


def _filter_value(name: str, value: Any) -> int | str:
    if name not in ("links", "mobility"):
        return str(value)
    with suppress(TypeError, ValueError, OverflowError):
        if float(value).is_integer():
            return int(float(value))
    raise not_whole(name, value)


def show(name: str, kind: str | None = None) -> dict[str, Any]:
    """The entry of that name. `kind` chooses among namesakes, as `screw` is a mechanism and a joint."""
    if kind is not None:
        if kind not in SHOWN:
            raise KbError(
                msg("The kind is one of {kinds}, not {kind}.", kinds=", ".join(SHOWN), kind=quoted(kind))
            )
        return _linked(from_api(SHOWN[kind])(name))
    loose = None
    for kind, path in SHOWN.items():
        with suppress(NotFoundError):
            entry = from_api(path)(name)
            # A mechanism named RRR, or MuJoCo's `ball`, is not to be hidden by a loose spelling of ВВВ or Ш.
            if kind != "pair" or name in (entry.get(key) for key in ("code", "slug", "letter", "complex")):
                return _linked(entry)
            loose = entry
    if loose:
        return _linked(loose)
    raise _unknown(name)


def _linked(entry: dict[str, Any]) -> dict[str, Any]:
    if entry["kind"] == "pair":
        from kb.api import calculators, stored, tools

        code = entry["code"]
        return entry | {
            "mechanisms": stored.names_to_type(stored.list_mechanisms(pair=code)),
            "calculators": calculators.linked_to(pair=code),
            "equivalents": tools.equivalents(code),
        }
    if entry["kind"] == "mechanism":
        from kb.api import calculators

        return entry | {"calculators": calculators.linked_to(mechanism=entry["key"])}
    return entry


def _unknown(name: str) -> NotFoundError:
    from kb.model.joints.types import JOINT_TYPES
    from kb.pairs.notation import nearest_codes
    from kb.store.pair_queries import stored_theory

    names = [
        *JOINT_TYPES,
        *(entry["name"] for kind in ("mechanisms", "calculators") for entry in listing(kind)),
    ]
    theory = stored_theory()
    hint = did_you_mean(name, [*names, *(pair.slug for pair in theory.pairs)])
    return NotFoundError(
        msg(
            "Nothing is named {name}.{hint} kb search looks through the descriptions too.",
            name=quoted(name),
            hint=hint if hint != verbatim("") else nearest_codes(name, theory.pairs, also=theory.complexes),
        )
    )
