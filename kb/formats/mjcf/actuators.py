"""MJCF's kinds of actuator, each as the <general> that it stands for."""

from kb.formats.xml import Node

SHORTCUTS = (
    *("general", "motor", "position", "velocity", "intvelocity", "damper", "cylinder", "muscle"),
    *("adhesion", "plugin"),
)
_PLAIN = {"dyntype": "none", "gaintype": "fixed"}


def as_general(defaults: dict[str, str], node: Node) -> dict[str, str]:
    """A class has one actuator, which any of the kinds may set and any other may inherit."""
    merged = defaults | node.attrib
    gain, bias = defaults.get("gainprm", "1").split()[:1], [*defaults.get("biasprm", "").split(), *"000"][:3]
    match node.tag:
        case "general":
            own = node.get("biasprm", "").split()
            return merged | {"biasprm": " ".join(own + bias[len(own) :])}
        case "motor":
            return merged | _PLAIN | {"gainprm": "1", "biastype": "none"}
        case "position":
            stiffness = node.get("kp") or "".join(gain)
            # A positive third number is MuJoCo's sign for a damping ratio.
            damping = _negative(node.attrib["kv"]) if "kv" in node.attrib else node.get("dampratio", bias[2])
            bias, gain = [bias[0], _negative(stiffness), damping], [stiffness]
            lag = {"dyntype": "filterexact"} if "timeconst" in merged else {}
        case "velocity":
            gain = [node.get("kv") or "".join(gain)]
            bias, lag = ["0", "0", _negative(gain[0])], {}
        case _:
            return merged | {"gaintype": node.tag}
    return merged | _PLAIN | lag | {"gainprm": gain[0], "biasprm": " ".join(bias), "biastype": "affine"}


def is_linear(actuator: Node) -> bool:
    """Its force follows from its control, travel and speed at once and in proportion."""
    is_plain = all(actuator.get(key, usual) == usual for key, usual in _PLAIN.items())
    return is_plain and actuator.get("biastype", "none") in ("none", "affine")


def _negative(number: str) -> str:
    number = number.strip().removeprefix("+")
    return number[1:] if number.startswith("-") else f"-{number}"
