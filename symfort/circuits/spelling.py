"""The usual spellings of a study's keys and choices."""

import re
from collections.abc import Iterable, Mapping
from functools import cache

# Other names for a key. After a space stands the unit that a bare number then has.
_OTHER_KEYS = {
    "id": "name",
    "bus": "node, busbar",
    "from": "from_bus, from_node",
    "to": "to_bus, to_node",
    "hv": "hv_bus",
    "mv": "mv_bus",
    "lv": "lv_bus",
    "kv": "vn_kv, un_kv, rated_kv",
    "kv_hv": "hv_kv, vn_hv_kv",
    "kv_mv": "mv_kv, vn_mv_kv",
    "kv_lv": "lv_kv, vn_lv_kv",
    "mva": "sn_mva, rated_mva, kva kVA, sn_kva kVA",
    "base_mva": "mva_base, s_base, base_kva kVA",
    "sc_mva": "mva_sc, sk_mva, s_sc_mva",
    "km": "length, length_km, length_m m",
    "frequency": "f, f_hz, hz, frequency_hz",
    "vector_group": "group, vector",
    "r_pu": "r_percent %, r% %, ur %, ur% %, ur_percent %, vkr_percent %",
    "x_pu": "x_percent %, x% %",
    "r0_pu": "r0_percent %, r0% %",
    "x0_pu": "x0_percent %, x0% %",
    "uk_pu": "uk %, uk% %, uk_percent %, vk_percent %, z_percent %, z% %",
    "kind": "type, fault_type",
    "phases": "phase",
    "connection": "conn",
}
_OTHER_CHOICES = {
    "lg": "slg, 1lg, 1ph, 1phg, 1phe, le, pg, pe, k1, line-to-ground, single-line-to-ground, "
    "line-to-earth, phase-to-ground, phase-to-earth, single-phase, earth fault, ground fault",
    "ll": "2ph, pp, k2, line-to-line, phase-to-phase, two-phase",
    "llg": "dlg, 2lg, 2phg, 2phe, lle, ppg, k2e, double-line-to-ground, line-to-line-to-ground, "
    "two-phase-to-ground, two-phase-to-earth",
    "lll": "3ph, 3p, 3l, k3, three-phase, 3-phase",
    "lllg": "3lg, 3phg, 3phe, llle, three-phase-to-ground, three-phase-to-earth",
    "open1": "1lo, one open conductor",
    "open2": "2lo, two open conductors",
    "open3": "3lo, three open conductors",
    "star_grounded": "yn, yg, wye-grounded, grounded wye, grounded star, star earthed, "
    "earthed star",
    "star": "y, wye, ungrounded star, ungrounded wye",
    "delta": "d, triangle, Δ",
    "pu": "per unit",
    "ohm": "ohms, si, Ω",
    "iec60909": "iec, iec 60909-0, en 60909",
}


@cache
def folded(word: str) -> str:
    """Case, spaces and joining marks do not count."""
    return re.sub(r"[\s_\-–./()]", "", word).casefold()


@cache
def key_spellings(keys: tuple[str, ...]) -> Mapping[str, tuple[str, str]]:
    """By its folded spelling: each key, and the unit that this spelling implies."""
    others = {
        folded(name): (key, unit)
        for key in keys
        for name, _, unit in (o.partition(" ") for o in _OTHER_KEYS.get(key, "").split(", ") if o)
    }
    ohms = {folded(key + "s"): (key, "") for key in keys if key.endswith("_ohm")}
    return others | ohms | {folded(key): (key, "") for key in keys}


def chosen(word: str, choices: Iterable[str]) -> str | None:
    return _choice_spellings(tuple(choices)).get(folded(word))


@cache
def _choice_spellings(choices: tuple[str, ...]) -> Mapping[str, str]:
    return {
        folded(name): choice
        for choice in choices
        for name in (choice, *filter(None, _OTHER_CHOICES.get(choice, "").split(", ")))
    }
