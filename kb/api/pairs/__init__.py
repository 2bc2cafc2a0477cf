"""Questions about surfaces, overlaps, complexes and pairs. They are answered from the database alone."""

from collections.abc import Iterable, Sequence
from contextlib import suppress
from functools import cache, lru_cache

from kb.api.pairs import shapes
from kb.errors import KbError, NotFoundError, quoted
from kb.pairs.complexes import Freedoms, all_complexes, in_words
from kb.pairs.notation import Motion, nearest_codes, pair_named, pick_pair, read_motion, read_surfaces
from kb.pairs.series import Step, in_series, why_no_pair
from kb.store.pair_queries import StoredPair, Theory, stored_theory
from kb.text import Text, join, msg, plural

_ALTERNATIVES = 5


def query(complex: str, everything: bool = False) -> shapes.Answer:
    """The pairs that give a complex or an exact set of freedoms; failing those, pairs in series that do.

    Dropped constraints and the rarer extensions are only named, in `more`, unless `everything` is asked for.
    """
    theory = stored_theory()
    motion, notes = _motion_meant(complex, theory)
    giving, listed = _pairs_for(motion, theory.pairs)
    exact = [pair for pair in giving if everything or pair.row["usual"]]
    more = [pair.code for pair in giving if pair not in exact]
    alternatives = []
    if not exact:
        why, chains = _in_place_of_a_pair(motion.sets[0], theory.pairs)
        notes.append(why)
        alternatives = _alternatives(chains)
    concerned = [("pair", pair.code) for pair in exact]
    if not motion.is_exact:
        concerned.append(("complex", motion.word))
    notes += [*_cautions(*exact), *_errata_notes(theory, concerned)]
    matches: list[shapes.MatchedPair] = [
        {**_pair(pair, theory), "match": "exact" if pair in exact else "listed"} for pair in (*exact, *listed)
    ]
    return {
        "complex": motion.word,
        "sets": list(map(list, motion.sets)),
        "pairs": matches,
        "notes": notes,
        "alternatives": alternatives,
        "more": more,
    }


@lru_cache(maxsize=256)
def _pairs_for(
    motion: Motion, pairs: tuple[StoredPair, ...]
) -> tuple[Sequence[StoredPair], Sequence[StoredPair]]:
    """Those that give the motion, and those that the paper only lists under it."""
    giving = [pair for pair in pairs if pair.freedoms in motion.sets]
    return giving, [pair for pair in pairs if motion.word in pair.listed_under and not motion.is_exact]


def _motion_meant(typed: str, theory: Theory) -> tuple[Motion, list[Text]]:
    """A pair's code, typed in place of a complex, asks for that pair's motion."""
    pair = pair_named(typed, theory.pairs)
    if pair and pair.freedoms:
        note = msg("{code} is a pair; these give its motion.")
        return Motion(pair.row["complex"] or "", (pair.freedoms,), True), [note.format(code=pair.code)]
    return read_motion(typed), []


@lru_cache(maxsize=256)
def _in_place_of_a_pair(
    freedoms: Freedoms, pairs: tuple[StoredPair, ...]
) -> tuple[Text, Sequence[Sequence[Step]]]:
    usual = [pair for pair in pairs if pair.row["usual"]]
    return why_no_pair(freedoms, usual), in_series(freedoms, usual)[:_ALTERNATIVES]


def _alternatives(chains: Iterable[Sequence[Step]]) -> list[shapes.Alternative]:
    return [
        {
            "pairs": [step.code for step in chain],
            "freedoms": [list(step.freedoms) for step in chain],
            "description": join(" + ", (f"{step.code} ({' '.join(step.freedoms)})" for step in chain))
            + _links_between(len(chain) - 1),
        }
        for chain in chains
    ]


def _links_between(count: int) -> Text:
    if not count:
        return msg(", laid with its normal along another axis")
    return plural(", with {n} link in between", ", with {n} links in between", count)


@lru_cache(maxsize=256)
def _cautions(*pairs: StoredPair) -> Sequence[Text]:
    """What a designer must know before relying on these pairs' freedoms."""
    cautions = [
        msg(
            "{code} is the paper's convention: the spin about the normal is taken as blocked. The sample "
            "bodies can really turn ±{angle:.0f}°, and less the closer they fit.",
            code=pair.code,
            angle=pair.row["spin_range"],
        )
        for pair in pairs
        if pair.row["basis"] == "cited"
    ]
    if loose := [p.code for p in pairs if p.contact == "line" and p.first_order_dof > len(p.freedoms)]:
        words = msg(
            "{codes}: there are more first-order freedoms than finite ones. Such a pair can be nudged out of "
            "its line contact, so something else must guide it."
        )
        cautions.append(words.format(codes=", ".join(loose)))
    return cautions


def _errata_notes(theory: Theory, concerned: Iterable[tuple[str, str]]) -> list[Text]:
    keys = {key for kind, name in concerned for key in theory.errata_of(kind, name)}
    return [
        _erratum_note(e["printed"], e["ours"], e["reason"]) for key, e in theory.errata.items() if key in keys
    ]


@cache
def _erratum_note(*sentences: Text) -> Text:
    return join(" ", (msg("Erratum."), *sentences))


def _pair(pair: StoredPair, theory: Theory) -> shapes.Pair:
    row = pair.row
    return {
        "code": pair.code,
        "slug": pair.slug,
        "status": row["status"],
        "contact": pair.contact,
        "dof": row["dof"],
        "class": row["class"],
        "freedoms": list(pair.freedoms),
        "complex": row["complex"] or "",
        "first_order_dof": pair.first_order_dof,
        "bodies": row["bodies"],
        "uses": row["uses"],
        "reason": row["reason"],
        "basis": row["basis"],
        "errata": theory.errata_of("pair", pair.code),
    }


def _pairs(theory: Theory, everything: bool) -> list[StoredPair]:
    return [pair for pair in theory.pairs if everything or pair.row["status"] == "retained"]


def _surface(letter: str, theory: Theory) -> shapes.Surface:
    row = theory.surfaces[letter]
    kind = theory.classes[row["curvature_class"]]
    return {
        "letter": letter,
        "name": row["name"],
        "along": kind["along"],
        "across": kind["across"],
        "curvature_class": Text(kind["key"], kind["label_ru"]),
        "family": kind["family"],
        "examples": row["examples"],
        "basis": row["basis"],
        "errata": theory.errata_of("surface", letter),
    }


def _overlap(code: str, theory: Theory, everything: bool) -> shapes.Overlap:
    row = theory.overlaps[code]
    return {
        "code": code,
        "name": join(" – ", (theory.surfaces[letter]["name"] for letter in code)),
        "surfaces": list(code),
        "status": row["status"],
        "point_contact": row["point_contact"],
        "reason": row["reason"],
        "pairs": [pair.code for pair in _pairs(theory, everything) if pair.row["overlap"] == code],
        "basis": row["basis"],
        "errata": theory.errata_of("overlap", code),
    }


def _complex(word: str, theory: Theory, everything: bool) -> shapes.Complex:
    return {
        "complex": word,
        "dof": len(word),
        "sets": list(map(list, theory.complexes[word])),
        "spellings": [other for known in all_complexes() if known.word == word for other in known.spellings],
        "pairs": [pair.code for pair in _pairs(theory, everything) if pair.row["complex"] == word],
        "basis": "derived",
        "errata": theory.errata_of("complex", word),
    }


def list_surfaces(everything: bool = False) -> list[shapes.Surface]:
    """The seven; the paper leaves none out."""
    theory = stored_theory()
    return [_surface(letter, theory) for letter in theory.surfaces]


def list_overlaps(everything: bool = False) -> list[shapes.Overlap]:
    """The paper's 15, or all 28 unordered pairs of surfaces."""
    theory = stored_theory()
    codes = [code for code, row in theory.overlaps.items() if everything or row["status"] == "retained"]
    return [_overlap(code, theory, everything) for code in codes]


def list_complexes(everything: bool = False) -> list[shapes.Complex]:
    """The 15, each with the paper's pairs that give it, or with all that do."""
    theory = stored_theory()
    return [_complex(word, theory, everything) for word in theory.complexes]


def list_pairs(everything: bool = False) -> list[shapes.Pair]:
    """The paper's 36, or the dropped ones, the fixed connection and the extensions too."""
    theory = stored_theory()
    return [_pair(pair, theory) for pair in _pairs(theory, everything)]


def show_pair(name: str) -> shapes.ShownPair:
    theory = stored_theory()
    pair = pick_pair(name, theory.pairs)
    return {
        "kind": "pair",
        **_pair(pair, theory),
        "overlap": pair.row["overlap"],
        "motion": in_words(pair.freedoms),
        "shapes": [
            {"surface": b["surface"], "name": b["name"], "curvatures": [b["curvature_x"], b["curvature_y"]]}
            for b in pair.bodies
        ],
        "spin_range": pair.row["spin_range"],
        "same_motion": [p.code for p in theory.pairs if p.freedoms == pair.freedoms and p is not pair],
        "source": pair.row["source_key"],
        "notes": [*_cautions(pair), *_errata_notes(theory, [("pair", pair.code)])],
    }


def _show_complex(name: str, theory: Theory) -> shapes.ShownComplex | None:
    try:
        word = read_motion(name).word
    except KbError:
        return None
    if word not in theory.complexes:
        return None
    answer = query(word)
    return {
        "kind": "complex",
        **_complex(word, theory, everything=True),
        "alternatives": answer["alternatives"],
        "notes": answer["notes"],
    }


def _show_surfaces(letters: str, theory: Theory) -> shapes.ShownSurface | shapes.ShownOverlap:
    if letters in theory.overlaps:
        notes = _errata_notes(theory, [("overlap", letters)])
        return {"kind": "overlap", **_overlap(letters, theory, everything=True), "notes": notes}
    return {
        "kind": "surface",
        **_surface(letters, theory),
        "overlaps": [
            c for c, row in theory.overlaps.items() if letters in c and row["status"] != "impossible"
        ],
        "pairs": [pair.code for pair in theory.pairs if letters in pair.row["overlap"] and pair.row["usual"]],
        "notes": _errata_notes(theory, [("surface", letters)]),
    }


def show(name: str) -> shapes.Shown:
    """A surface, an overlap, a complex or a pair. П and ПП are complexes too, and bring them in `also`."""
    theory = stored_theory()
    letters, as_complex = read_surfaces(name), _show_complex(name, theory)
    if letters:
        shown = _show_surfaces(letters, theory)
        if as_complex:
            shown["also"] = as_complex
        return shown
    with suppress(NotFoundError):
        return as_complex or show_pair(name)
    raise NotFoundError(
        msg(
            "There is no surface, overlap, complex or pair {name}.{hint}",
            name=quoted(name),
            hint=nearest_codes(name, theory.pairs, also=theory.complexes),
        )
    )
