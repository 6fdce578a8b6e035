"""CoolProp's constants for pairs of inputs, outputs and phases."""

from __future__ import annotations

from functools import cache

from .. import hosts
from .passing_on import coolprop_module

#: Each pair of inputs that determines the state of a brine: its number in CoolProp 8, and its two keys.
_PAIRS = {
    "QT_INPUTS": (1, "Q", "T"),
    "PT_INPUTS": (17, "P", "T"),
    "DmassP_INPUTS": (26, "D", "P"),
    "HmassP_INPUTS": (28, "H", "P"),
    "PSmass_INPUTS": (30, "P", "S"),
}
#: The number of each key in CoolProp 8. The name of its constant is the key with an i before it.
_KEYS = {
    "T_min": 14, "T_max": 15, "T": 20, "P": 21, "Q": 22, "Dmass": 41, "Hmass": 42, "Smass": 43, "Cpmass": 44,
    "Cvmass": 46, "Umass": 47, "viscosity": 53, "conductivity": 54, "Prandtl": 56,
    "isobaric_expansion_coefficient": 59, "fraction_min": 76, "fraction_max": 77, "T_freeze": 78,
}  # fmt: skip


@cache
def brine_constants() -> dict[str, int]:
    """The constants that a brine needs, by name.

    Their numbers change between releases of CoolProp, so they are those of the installed release, if any.
    """
    own = {name: pair[0] for name, pair in _PAIRS.items()} | {f"i{key}": n for key, n in _KEYS.items()}
    own["iphase_liquid"] = 0
    try:
        return {name: getattr(coolprop_module(), name) for name in own}
    except hosts.MissingHostError:
        return own


@cache
def input_pairs() -> dict[int, tuple[str, str]]:
    """The two keys of each pair of inputs, by its constant."""
    return {brine_constants()[name]: (first, second) for name, (_, first, second) in _PAIRS.items()}


@cache
def output_keys() -> dict[int, str]:
    """The name of each key, by its constant."""
    return {brine_constants()[f"i{key}"]: key for key in _KEYS}
