"""The words of a table of joints, in the spellings that people use, English and Russian."""

import re
from functools import cache

from kb.formats.description import PARTS, TABLES, keys_of
from kb.model.joints.record import JointType
from kb.model.joints.types import JOINT_TYPES
from kb.names import by_spelling, folded
from kb.text import LANGUAGES, Text, msg
from kb.units import OTHER_LENGTH_UNITS, length_unit_named

_LOOKALIKES = str.maketrans("АВЕЁКМНОРСТХУавеёкмнорстху", "ABEEKMHOPCTXYabeekmhopctxy")


def as_seen(name: str, keep_case: bool = False) -> str:
    """The same for names that look the same, in whichever alphabet they were typed."""
    seen = " ".join(name.translate(_LOOKALIKES).split())
    seen = re.sub(r"^(\d+)\.0$", r"\1", seen)  # pandas writes 3.0 in a column that has empty cells.
    return seen if keep_case else seen.casefold()


def one_slip_apart(typed: str, word: str) -> bool:
    """One letter is missing, added or wrong, or two are swapped."""
    if abs(len(typed) - len(word)) > 1:
        return False
    same = next((i for i, (a, b) in enumerate(zip(typed, word, strict=False)) if a != b), None)
    if same is None:
        return True
    a, b = typed[same:], word[same:]
    is_wrong = a[1:] == b[1:] and len(word) > 5  # `date` is no slip for `rate`.
    return a[1:] == b or a == b[1:] or is_wrong or (a[:2] == b[1::-1] and a[2:] == b[2:])


def _by_spelling(spellings: dict[str, str]) -> dict[str, str]:
    return by_spelling({key: (key, *words.split(",")) for key, words in spellings.items()})


_VECTORS = {
    "at": "position,pos,point,location,coordinates,coordinate,coords,coord,origin,xy,xyz,координаты,"
    "координата,положение,точка",
    "axis": "axis1,axes,direction,dir,joint axis,ось,ось 1,направление,направление оси",
    "axis2": "second axis,ось 2,вторая ось",
    "normal": "нормаль",
}
_SHORT_VECTORS = {"at": ("", "p"), "axis": ("a", "u", "d", "e"), "axis2": ("a2", "b"), "normal": ("n",)}
_LINK_WORDS = ("link", "links", "body", "part", "member", "звено", "звенья", "тело", "деталь")
_LINK_MARKS = {"link1": ("1", "a", "а", "i"), "link2": ("2", "b", "б", "в", "j")}

SETTINGS = _by_spelling(
    {
        "mechanism": "mechanism name,механизм,название механизма",
        "units": "unit,length unit,length units,единицы,единица,единицы измерения,ед. изм.,ед",
        "ground": "ground link,fixed link,frame,base,is ground,grounded,стойка,неподвижное звено,основание",
        "gravity": "тяжесть,ускорение свободного падения",
    }
)
COLUMNS = (
    SETTINGS
    | {folded(key): key for key in keys_of(PARTS["joints"])}
    | _by_spelling(
        _VECTORS
        | {
            "joint": "name,joint name,joints,label,pair,имя,название,обозначение,пара,пары,шарнир,имя пары,"
            "кинематическая пара,наименование,сочленение,соединение,КП,обозначение пары,название пары,"
            "наименование пары,hardpoint,node,узел",
            "number": "id,joint id,no,n,номер,№ п/п,№ пары,номер пары,index",
            "type": "kind,joint type,pair type,type of joint,тип,вид,тип пары,вид пары,тип шарнира,код,code,"
            "тип соединения,вид соединения,тип КП,вид КП,вид движения",
            "links": "bodies,between,connects,joins,link names,звенья,соединяет,соединяемые звенья,тела,"
            "connected links,links joined,connected bodies,номера звеньев,звенья пары",
            "link1": "first link,first,from,from link,parent,parent link,source,первое звено,"
            "1-е звено,1 звено,от,родитель",
            "link2": "second link,second,to,to link,child,child link,target,второе звено,"
            "2-е звено,2 звено,к,потомок",
            "more_links": "other links,ещё звенья,другие звенья,third link,третье звено",
            "pitch": "lead,шаг,ход винта,шаг винта",
            "centres": "centers,центры",
            "profile": "профиль",
            "law": "motion law,закон,закон движения",
            "phase": "фаза",
            "teeth": "зубья,числа зубьев,число зубьев",
            "module": "модуль",
            "pressure_angle": "угол зацепления",
            "drives": "приводы",
            "driven": "drive,driver,input,motor,actuated,is driven,привод,ведущая,ведущий,ведущее,приводная,"
            "вход,входная",
            "crowned": "бочкообразная,бочкообразный",
            "rate": "темп",
            "stroke": "ход",
            "comment": "comments,note,notes,remark,remarks,description,примечание,примечания,комментарий,"
            "описание",
        }
    )
    | {
        folded(word + mark): key
        for key, marks in _LINK_MARKS.items()
        for word in _LINK_WORDS
        for mark in marks
    }
    | {folded(f"{word}{n}"): "more_links" for word in _LINK_WORDS for n in range(3, 21)}
    | {folded(word): "links" for word in ("link", "звено")}
    | {
        folded(spelling): f"{key}.{letter}"
        for key, words in _VECTORS.items()
        for letter in "xyz"
        for spelling in (
            *(word + letter for word in (key, *words.split(","), *_SHORT_VECTORS[key])),
            *(letter + word for word in (key, *words.split(","))),
        )
        if folded(spelling) not in ("xy", "xyz")
    }
)
SECTIONS = {folded(key): key for key in TABLES} | _by_spelling(
    {
        "joints": "пары",
        "couplings": "связи",
        "points": "точки",
        "lengths": "длины,link lengths,длины звеньев",
        "bodies": "тела,masses,link masses,массы,массы звеньев",
        "loads": "нагрузки,forces,силы",
        "about": "описание",
    }
)
SECTION_COLUMNS = _by_spelling(
    {key: key for table, part in PARTS.items() if table != "joints" for key in keys_of(part)}
    | {
        "from": "от",
        "towards": "в сторону",
        "distance": "расстояние",
        "angle": "угол",
        "name": "имя,название,key",
        "link": "звено",
        "type": "тип",
        "joints": "пары",
        "ratio": "отношение",
        "weights": "веса",
        "length": "длина,value",
        "mass": "масса",
        "inertia": "момент инерции",
        "centre": "center,центр",
        "point": "точка",
        "force": "сила",
        "torque": "момент",
        "at": "координаты",
        "en": "english",
        "ru": "русский",
    }
) | {letter: f"at.{letter}" for letter in "xyz"}
_GROUNDS = (
    "ground стойка world frame станина 0 base основание рама корпус chassis шасси fixed земля неподвижное"
)
GROUND_NAMES = tuple(map(folded, _GROUNDS.split()))
"""The surest first."""

_UNIT_AT_END = re.compile(r"(.+?)[\s,_/(\[]+([^\W\d_]{1,12})(?:/(?:rev|turn|об|оборот))?[.)\]]*")
_ANY_UNIT_AT_END = re.compile(r"(.+?)\s*[,(\[](.+)")
FIXED_UNITS = {
    "mass": msg("kg"),
    "inertia": msg("kg·m²"),
    "force": msg("N"),
    "torque": msg("N·m"),
}
_INCH_MARK_IN_BRACKETS = re.compile(r"""(?<=[(\[])\s*(?:["″”“]|''|′′)\s*(?=[)\]])""")
_INCH_MARK_AT_END = re.compile(r"""^([^"″”“']+?)[\s,]*(?:["″”]|''|′′)$""")
_FOOT_MARK = re.compile(r"(?<=[(\[])\s*['′’]\s*(?=[)\]])")
_FILLER = re.compile(
    r"кинематическ\w+|,?\s*(образующ|составляющ|входящ).*|(?<=\d)\s*name$|\b(deg|град)\w*", re.I
)
_RANK = re.compile(
    r"\b(низшая|высшая|lower|higher|\w+подвижная|(класса?|class)\s*[1-5IV]+|[1-5IV]+(-го)?\s*(класса?|кл))\b",
    re.I,
)


def column(heading: object, known: dict[str, str] = COLUMNS) -> tuple[str | None, str | None]:
    """The key that a heading stands for, and the unit of length in one like `x, mm`, even one we lack."""
    text = with_unit_words(str(heading).strip()[:80])
    if text == "#":
        return "number", None
    if key := known.get(folded(text)) or known.get(folded(_FILLER.sub("", text))):
        return key, None
    if (found := _UNIT_AT_END.fullmatch(text)) and (length := length_word(found[2])):
        key = known.get(folded(found[1]))
        return (key, length) if key and key not in FIXED_UNITS else (None, None)
    key, unit = with_fixed_unit(text, known)
    return (
        (key, None)
        if key and folded(unit.replace("²", "2")) in _spellings(FIXED_UNITS[key])
        else (None, None)
    )


def with_fixed_unit(heading: str, known: dict[str, str]) -> tuple[str | None, str]:
    """For one like `mass, kg`, the key and what was typed for its unit."""
    found = _ANY_UNIT_AT_END.fullmatch(heading[:80])
    key = known.get(folded(found[1])) if found else None
    return (key, found[2]) if found and key in FIXED_UNITS else (None, "")


def _spellings(unit: Text) -> set[str]:
    return {folded(unit(lang).replace("²", "2")) for lang in LANGUAGES}


def with_unit_words(text: str) -> str:
    """The marks of inches and feet as words, which are not lost with the punctuation.

    >>> with_unit_words('X (")'), with_unit_words("y″"), with_unit_words('"x"')
    ('X (in)', 'y in', '"x"')
    """
    text = _FOOT_MARK.sub("ft", _INCH_MARK_IN_BRACKETS.sub("in", text))
    return _INCH_MARK_AT_END.sub(r"\1 in", text)


def section(title: str) -> str | None:
    """The part of the mechanism file that a sheet of this name holds."""
    return column(title, SECTIONS)[0]


def section_columns(name: str) -> dict[str, str]:
    """A length is a bare number, which has no other keys."""
    return {
        word: key for word, key in SECTION_COLUMNS.items() if name != "lengths" or key in ("name", "length")
    }


def length_word(word: str) -> str | None:
    """Our name of a unit of length, or the word itself for one that we lack."""
    return word if word.casefold() in OTHER_LENGTH_UNITS else length_unit_named(word)


def ground_word(link: str) -> str:
    """What may mark the link as the ground: `0 (стойка)` and `ground link` give their telling word."""
    word = folded(link)
    return re.sub("^0(?=\\D)|(?<=\\D)0$|(?<=.)(link|звено)$", "", word) if word not in GROUND_NAMES else word


def joint_type(typed: str) -> str:
    """Our name for a type given by a letter or a workshop word; anything else is left to the model."""
    word = folded(_RANK.sub("", _FILLER.sub("", typed[:200])))
    bare = re.sub("^(пара|шарнир)|(joint|pair|пара|шарнир|соединение)$", "", word)
    types = _type_spellings(*JOINT_TYPES.values())
    return types.get(word) or types.get(bare, typed)


@cache
def _type_spellings(*kinds: JointType) -> dict[str, str]:
    return by_spelling({kind.name: (kind.name, kind.title, *kind.aliases) for kind in kinds})


def is_type_word(typed: str) -> bool:
    """A letter may as well be a joint's name."""
    return len(typed) > 2 and joint_type(typed) in JOINT_TYPES


def is_rank(typed: str) -> bool:
    """Whether it only says how high a pair is, as `низшая` does."""
    return folded(_RANK.sub("", typed[:200])) in ("", "pair", "пара")
