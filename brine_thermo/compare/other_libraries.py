"""The methods of other libraries for a comparison: thermo, and CoolProp if it is installed."""

from __future__ import annotations

from collections.abc import Callable, Iterator, Mapping, Sequence
from functools import lru_cache, partial
from importlib.util import find_spec
from typing import Any

from ..plugin.package import property_package
from ..plugin.properties import CLASSES
from ..solutes import Solute
from ..water import ATMOSPHERE, WATER

#: A method of another library. It gives a property from T and the mass fractions, or raises.
Peer = Callable[[float, Mapping[Solute, float]], float]

_COOLPROP_KEYS = {"density": "D", "viscosity": "V", "heat_capacity": "C", "thermal_conductivity": "L",
                  "freezing_point": "T_freeze"}  # fmt: skip


@lru_cache(maxsize=32)
def _correlations(solutes: tuple[Solute, ...]) -> Any:
    return property_package([WATER, *solutes])[1]


def _thermo(source: Any, method: str, T: float, w: Mapping[Solute, float]) -> float:
    zs, ws = source._complete_zs_ws(None, [1 - sum(w.values()), *w.values()])
    try:
        value = source.calculate(T, ATMOSPHERE, zs, ws, method)
    except TypeError as error:
        raise ValueError("thermo has no value for one of the pure components") from error
    return source.revert(value, ws)


def _coolprop(key: str, fluid: str, T: float, w: Mapping[Solute, float]) -> float:
    from CoolProp.CoolProp import PropsSI

    return PropsSI(key, "T", T, "P", ATMOSPHERE, f"INCOMP::{fluid}[{sum(w.values())!r}]")


def peers(property: str, solutes: Sequence[Solute]) -> Iterator[tuple[str, Peer]]:
    """The label and the function of each method in other libraries for this property and these solutes."""
    for attribute, cls in CLASSES.items():
        # thermo does not know a solute without a CAS number, and would give the values of a substitute.
        if cls.brine_property == property and solutes and all(solute.CAS for solute in solutes):
            source = getattr(_correlations(tuple(solutes)), attribute)
            for method in dict.fromkeys([*source.ranked_methods, *sorted(source.all_methods)]):
                if method in source.all_methods and not source.is_ours(method):
                    yield f"thermo: {method}", partial(_thermo, source, method)
    if len(solutes) == 1 and property in _COOLPROP_KEYS and find_spec("CoolProp"):
        for fluid in solutes[0].data.get("coolprop", ()):
            yield f"CoolProp: {fluid}", partial(_coolprop, _COOLPROP_KEYS[property], fluid)
