"""The named types of joint, and the pairs of the knowledge base that realise each."""

from contextlib import suppress
from dataclasses import dataclass

from kb.errors import KbError, NotFoundError, did_you_mean, quoted
from kb.text import Text


@dataclass(frozen=True)
class JointType:
    title: Text
    dof: int
    pairs: tuple[str, ...]
    """Codes of the pairs that give its motion, the usual one first."""


JOINT_TYPES = {
    "fixed": JointType(Text("fixed", "неподвижное соединение"), 0, ("ШЛ0",)),
    "revolute": JointType(Text("revolute", "вращательная"), 1, ("ШЛ1", "КК1", "КС1")),
    "prismatic": JointType(Text("prismatic", "поступательная"), 1, ("ЦЖ1", "ШЖ1", "ЦС1")),
    "helical": JointType(Text("helical", "винтовая"), 1, ("СС1",)),
    "cylindrical": JointType(Text("cylindrical", "цилиндрическая"), 2, ("ЦЖ2",)),
    "universal": JointType(Text("universal", "карданная"), 2, ("ШЛ2", "ШК2", "КК2")),
    "spherical": JointType(Text("spherical", "сферическая"), 3, ("ШЛ3",)),
    "planar": JointType(Text("planar", "плоскостная"), 3, ("ПП3",)),
    "cam": JointType(Text("cam", "кулачковая"), 3, ("ЦЦ3", "ЦЖ3")),
    "gear": JointType(Text("gear", "зубчатая"), 3, ("ЦЦ3", "ЦЖ3")),
    "free": JointType(Text("free", "свободное тело"), 6, ()),
}
OTHER_WORDS = {
    "revolute": "R,В,B,V,1В,hinge,pin,pivot,rotary,rotational,turning,continuous,шарнир,вращательная,"
    "вращательный,вращ,вр,цилиндрический шарнир,шарнир цилиндрический,плоский шарнир",
    "prismatic": "P,П,Р,T,Т,1П,slider,slide,sliding,translational,ползун,поступательная,"
    "поступательный,пост,поступ",
    "helical": "H,screw,винт,винтовая,винтовой",
    "cylindrical": "C,Ц,2Ц,цилиндрическая,цилиндрический",
    "universal": "U,2С,cardan,hooke,шарнир Гука,кардан,карданная,карданный,сферическая с пальцем",
    "spherical": "S,3С,Сф,ball,ball and socket,сферическая,сферический,шаровая,шаровой",
    "planar": "E,Пл,3Пл,плоскостная,плоская",
    "cam": "кулачок,кулачковая",
    "gear": "зубчатая,зацепление,зубчатое зацепление",
    "fixed": "weld,welded,rigid,неподвижная,неподвижное,жёсткая,жёсткое",
}
"""What else people call each type. A table of joints may use them; a mechanism file is told the name."""


def canonical_type(typed: str) -> str:
    """A named type, or the code of a pair, however it was spelt."""
    word = typed.strip().casefold()
    by_name = {spelling: name for name, kind in JOINT_TYPES.items() for spelling in (name, kind.title.ru)}
    if word in by_name:
        return by_name[word]

    from kb.pairs.catalogue import all_pairs, find_pair
    from kb.pairs.notation import nearest_codes

    with suppress(NotFoundError):
        return find_pair(typed).code
    meant = [name for name, words in OTHER_WORDS.items() if word in words.casefold().split(",")]
    raise KbError(
        "unknown type {name}.{hint} A type is one of {known}, or a pair's code.",
        "неизвестный тип {name}.{hint} Тип — это {known} или код пары.",
        name=quoted(typed),
        hint=did_you_mean(meant[0], meant) if meant else nearest_codes(typed, all_pairs(), also=by_name),
        known=", ".join(JOINT_TYPES),
    )
