"""Correlations and estimation rules that fill the gaps where no published values are available.

A record lists the rules that it needs under each property's "stand_ins": the `rule`, its ranges `t` (°C) and
`w`, its assumed relative error `sigma`, and any arguments. With an `anchor` (K), only the rule's change with
temperature from that point is used. No rule reads the reference data, and none is used to assess accuracy.
"""

from __future__ import annotations

from collections.abc import Callable
from functools import cache
from pathlib import Path

import numpy as np
import pandas as pd
from CoolProp.CoolProp import PT_INPUTS, AbstractState, iphase_liquid
from numpy.polynomial.polynomial import polyval
from scipy.optimize import brentq
from thermo import electrochem

from brine_thermo.correlations import catalog
from brine_thermo.correlations.papers import kubota1980
from brine_thermo.data import files
from brine_thermo.immersion.food_components import COMPONENTS
from brine_thermo.solutes import Solute, canonical
from brine_thermo.water import T0
from tools.measurements import tidy

#: A property at a temperature in °C and a mass fraction.
Curve = Callable[[float, float], float]
_FRACTIONS = 10


@cache
def pure(name: str, t: float, fluid: str = "Water") -> float:
    """A property of liquid water (IAPWS) or ethanol, extended to the supercooled and superheated liquid."""
    state = AbstractState("HEOS", fluid)
    state.specify_phase(iphase_liquid)
    state.update(PT_INPUTS, 101325.0, T0 + t)
    read = {"density": state.rhomass, "viscosity": state.viscosity, "heat_capacity": state.cpmass}
    return read.get(name, state.conductivity)()


def laliberte(name: str, solute: Solute) -> Curve:
    """Laliberté (2009), as a ratio to his water, times IAPWS water."""
    model, water = getattr(electrochem, f"Laliberte_{name}"), getattr(electrochem, f"Laliberte_{name}_w")
    return lambda t, w: model(T0 + t, [w], [solute.CAS]) / water(T0 + t) * pure(name, t)


def melinder(name: str, solute: Solute) -> Curve:
    """Melinder (2010), as fitted in CoolProp."""

    def curve(t: float, w: float) -> float:
        state = AbstractState("INCOMP", solute.data["coolprop"][0])
        state.set_mass_fractions([w])
        state.update(PT_INPUTS, 101325.0, T0 + t)
        read = {"density": state.rhomass, "viscosity": state.viscosity, "heat_capacity": state.cpmass}
        return read.get(name, state.conductivity)()

    return curve


def like(name: str, _: Solute, other: str, scale: float = 1.0) -> Curve:
    """Our own model of another solute, at `scale` times the mass fraction."""
    equation = catalog.METHODS[name]["recommended"].equation
    return lambda t, w: equation(T0 + float(t), {canonical(other): scale * float(w)})


def riedel(name: str, salt: Solute, per_molar: float) -> Curve:
    """Riedel's rule for conductivity.

    At 20 °C, the effect of a salt is proportional to its molarity. The ratio to water is the same at every
    temperature. The coefficients were not checked against the original, but they reproduce the tables of
    three salts.
    """

    def curve(t: float, w: float) -> float:
        molarity = w * laliberte("density", salt)(20, w) / salt.molar_mass / 1000
        return pure(name, t) * (1 + per_molar * molarity / pure(name, 20))

    return curve


def as_water(name: str, _: Solute, fading: float = 0.0) -> Curve:
    """The temperature dependence of water, multiplied by 1 - `fading` w. It needs an `anchor`."""
    return lambda t, w: pure(name, 20) + (pure(name, t) - pure(name, 20)) * (1 - fading * w)


def oiml(*_: object) -> Curve:
    """Density of aqueous ethanol by OIML R 22, for −20 to 40 °C."""
    rows = files.read_table(str(Path(__file__).with_name("oiml_r22.csv")))
    return lambda t, w: polyval(t - 20, [polyval(w, row) for row in rows.values()])


def fading_excess(name: str, solute: Solute, fluid: str, known: str, fading: float | None = None) -> Curve:
    """Ideal mixing of water and a pure `fluid`, plus the excess that the rule `known` gives at 40 °C.

    The excess decays exponentially with temperature, at the rate `fading` per K. By default the rate is that
    between 25 and 40 °C, and it decreases over about 100 K.
    """
    forth, back = {"density": (np.reciprocal,) * 2, "viscosity": (np.log, np.exp)}.get(name, (float, float))
    at = RULES[known](name, solute)

    def ideal(t: float, w: float) -> float:
        return (1 - w) * forth(pure(name, t)) + w * forth(pure(name, t, fluid))

    def faded(t: float, w: float, rate: float) -> float:
        return back(ideal(t, w) + (forth(at(40, w)) - ideal(40, w)) * np.exp(-rate * (t - 40)))

    def curve(t: float, w: float) -> float:
        if fading is not None:
            return faded(t, w, fading)
        return faded(
            t, w, brentq(lambda rate: faded(25, w, rate) - at(25, w), -0.1, 0.1) / (1 + (t - 25) / 100)
        )

    return curve


def filippov(name: str, _: Solute, fluid: str, constant: float) -> Curve:
    """Filippov's rule for the conductivity of two liquids; the constant matches Melinder's table at 20 °C."""
    return lambda t, w: pure(name, t) + (pure(name, t, fluid) - pure(name, t)) * w * (1 + constant * (1 - w))


def genotelle(name: str, _: Solute) -> Curve:
    """Génotelle's (1978) viscosity of sucrose solutions, as a ratio to his water, times IAPWS water."""

    def curve(t: float, w: float) -> float:
        N = w / (19 - 18 * w)
        return pure(name, t) * 10 ** (22.46 * N + (30 - t) / (91 + t) * 43.1 * N**1.25)

    return curve


def slowing_expansion(name: str, sugar: Solute) -> Curve:
    """Laliberté's apparent volume at 20 and 50 °C, extended logarithmically in T. It needs an `anchor`."""
    known = laliberte(name, sugar)

    def curve(t: float, w: float) -> float:
        at = min(w, 0.5)
        v20, v50 = ((1 / known(each, at) - (1 - at) / pure(name, each)) / at for each in (20, 50))
        return 1 / (
            (1 - w) / pure(name, t) + w * (v20 + (v50 - v20) * np.log((t + 90) / 110) / np.log(140 / 110))
        )

    return curve


def choi_okos(name: str, _: Solute, solids: dict[str, float], at_30: float | None = None) -> Curve:
    """Heat capacities add by mass, and conductivities by volume (Choi and Okos 1986).

    `at_30` raises the solids' heat capacity to that of a dissolved solute at 30 °C.
    """

    def curve(t: float, w: float) -> float:
        parts = [(w * share / sum(solids.values()), COMPONENTS[each]) for each, share in solids.items()]
        if name == "heat_capacity":
            warm, thirty = (sum(x * polyval(each, c.heat_capacity) for x, c in parts) for each in (t, 30))
            return (1 - w) * pure(name, t) + warm + (0 if at_30 is None else w * at_30 - thirty)
        volumes = [(1 - w) / pure("density", t), *(x / polyval(t, c.density) for x, c in parts)]
        return np.average([pure(name, t), *(polyval(t, c.conductivity) for _, c in parts)], weights=volumes)

    return curve


def kubota(name: str, solute: Solute, set_b: bool = False) -> Curve:
    """One of Kubota's equations; for density, without its offset from water."""
    if set_b:
        return lambda t, w: kubota1980.viscosity_milk_b(T0 + t, {solute: w})
    if name == "viscosity":
        return lambda t, w: kubota1980.VISCOSITY[solute.name](T0 + t, 100 * w)
    equation = kubota1980.LINEAR_DENSITY[solute.name]
    return lambda t, w: pure(name, t) + equation(T0 + t, 100 * w) - equation(T0 + t, 0.0)


RULES: dict[str, Callable[..., Curve]] = {
    rule.__name__: rule
    for rule in (laliberte, melinder, like, riedel, as_water, oiml, fading_excess, filippov, genotelle,
                 slowing_expansion, choi_okos, kubota)
}  # fmt: skip
#: How each rule is named among the sources of a property.
CREDITS = {
    "as_water": "the trend of water",
    "choi_okos": "Choi and Okos 1986",
    "fading_excess": "a mixing rule for the pure liquids",
    "filippov": "Filippov's rule",
    "genotelle": "Génotelle 1978",
    "kubota": "Kubota 1980",
    "laliberte": "Laliberté 2009",
    "like": "a similar solute",
    "melinder": "Melinder 2010",
    "oiml": "OIML R 22",
    "riedel": "Riedel's rule",
    "slowing_expansion": "Laliberté 2009, extended in temperature",
}
#: The families of sources to which each rule's author fitted it. A rule is left out together with them.
_MADE_FROM = {
    "laliberte": "Laliberte|PHREEQC|Zhang|CRC",
    "slowing_expansion": "CRC",
    "melinder": "Melinder|CRC|Perry",
    "filippov": "Melinder",
    "riedel": "VDI|Melinder",
    "oiml": "CRC",
    "genotelle": "CRC",
}


def _rows(name: str, solute: Solute, number: int, rule: str, t: list[float], w: list[float], sigma: float,
          anchor: float = np.nan, **arguments: object) -> list[dict[str, object]]:  # fmt: skip
    curve = RULES[rule](name, solute, **arguments)
    temperatures = np.linspace(*t, 2 + int((t[1] - t[0]) / 10))
    traits = {
        "sigma": sigma,
        "anchor": anchor,
        "role": "stand-in",
        "source": f"{rule} {number}",
        "family": "",
    }
    traits |= {"made_from": _MADE_FROM.get(str(arguments.get("known", rule)), ""), "disputed_below": 0.0}
    return [
        {"T": T0 + each, solute.name: fraction, "value": curve(each, fraction), **traits}
        for each in (temperatures if np.isnan(anchor) else [*temperatures, anchor - T0])
        for fraction in np.linspace(*w, _FRACTIONS)
    ]


def points(name: str, solute: Solute) -> pd.DataFrame:
    """Stand-in values of one property on a grid, with their assumed errors."""
    listed = solute.data["properties"][name].get("stand_ins", ())
    return tidy(
        pd.DataFrame([row for n, each in enumerate(listed) for row in _rows(name, solute, n, **each)])
    )
