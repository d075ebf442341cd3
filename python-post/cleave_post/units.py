"""Units for the axes. cleave has no units, so the user names those of the input. Nothing is converted."""
import re
from dataclasses import dataclass

KNOWN = {
    "length": r"[nuµμmcdk]?m|in|ft",
    "force": r"[nuµμmkMG]?N|lbf?|kips?|kgf|dyn",
    "time": r"[nuµμm]?s|min|h|d",
    "temperature": r"K|°?[CF]",
}
# These are the names that axes can have, and the unit of each.
QUANTITIES = (
    (r"[xyz]|cell size h|.*_u[xyz]|refine_h|mesh_size|material_ell|thickness", "{length}"),
    (r".*_f[xyz]", "{force}"),
    (r".*_r[xyz]", "rad"),
    (r".*_m[xyz]|(.*_)?energy|external_work|heat_input", "{force} {length}"),
    (r".*_j|material_gc", "{force}/{length}"),
    (r"crack_pressure|material_(young|lambda|mu|strength)", "{force}/{length}²"),
    (r"crack_volume", "{length}³"),
    (r"t", "{time}"),
    (r"(.*_)?temperature", "{temperature}"),
)


@dataclass(frozen=True)
class Units:
    length: str = ""
    force: str = ""
    time: str = ""
    temperature: str = ""

    def of(self, name: str) -> str:
        """Returns the unit of a column, of its negative or of a difference.

        It is empty if a base unit is not given.
        """
        given = {kind: unit for kind, unit in vars(self).items() if unit}
        for pattern, unit in QUANTITIES if given else ():
            if re.fullmatch(pattern, name.strip("-()")):
                return unit.format(**given) if set(re.findall(r"{(\w+)}", unit)) <= set(given) else ""
        return ""

    def label(self, names: str) -> str:
        """Returns the label of an axis.

        If it lists several columns, it gets a unit only if they all have the same.
        """
        units = {self.of(name) for name in names.split(", ")}
        return f"{names} ({units.pop()})" if len(units) == 1 and "" not in units else names

    def value(self, name: str, value: float) -> str:
        return f"{value:.5g} {self.of(name)}".strip()


def parse_units(text: str) -> Units:
    """Parses a text like "kN,mm,s" or "force=tf,length=yd", in any order.

    Raises ValueError if it is faulty.
    """
    units: dict[str, str] = {}
    for word in text.split(","):
        kind, _, unit = (part.strip() for part in word.rpartition("="))
        kind = kind or next((kind for kind, pattern in KNOWN.items() if re.fullmatch(pattern, unit)), "")
        if kind not in KNOWN or not unit:
            raise ValueError(f"cannot tell what '{word.strip()}' measures. Give units such as N,mm, or name "
                             f"them as in length=yd; the kinds are {', '.join(KNOWN)}")
        if kind in units:
            raise ValueError(f"'{units[kind]}' and '{unit}' are both units of {kind}")
        units[kind] = unit
    return Units(**units)
