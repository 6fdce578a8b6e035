"""Concentration on bases other than mass fraction.

Each basis is the solute's mass, moles or pure liquid volume, per unit of the solution or of its water.
"""

from __future__ import annotations

from collections.abc import Mapping
from typing import NamedTuple

from .. import inputs
from ..correlations import catalog, ranges
from ..correlations.method import Method
from ..errors import BrineError, OutOfRangeError, unknown_name
from ..numerics import Real, between, blockwise, maximum, minimum, negate, solve, where
from ..solutes import Composition, Solute, built_in, scaled
from ..solutes.composition import volume_only
from ..validity.messages import format_temperature
from ..water import M_WATER

#: Volumes are measured at 20 °C unless a caller says otherwise, K.
T_VOLUME = 293.15
#: In this range a pure liquid's density is linear in temperature within 0.15 %, K.
_PURE_SPAN = (253.15, 333.15)
#: Every solution's specific volume lies between these, m³/kg.
_VOLUMES = (1 / 3000, 1 / 500)


class Basis(NamedTuple):
    """`size` kg, mol or m³ of a solute, per kg, mol or m³ of the solution or per kg of its water."""

    counts: str
    per: str
    size: float = 1.0


BASES = {
    "mass": Basis("kg", "kg"),
    "volume": Basis("m³", "m³"),
    "mole": Basis("mol", "mol"),
    "molality": Basis("mol", "kg water"),
    "molarity": Basis("mol", "m³"),
    "mass_per_volume": Basis("kg", "m³"),
    "mass_ratio": Basis("kg", "kg water"),
    "ppm": Basis("kg", "kg", 1e-6),
    "brix": Basis("kg", "kg", 0.01),
    # Reference Salinity, in g/kg, is 35.16504/35 times the practical salinity (TEOS-10).
    "practical_salinity": Basis("kg", "kg", 35.16504 / 35e3),
}
#: The bases that are defined for one solute only, and how a message explains each.
OF_ONE_SOLUTE = {
    "brix": "Brix is mass per cent of",
    "practical_salinity": "Practical salinity is a scale for",
}
#: The bases on which an amount is a share of the whole, from 0 to 1.
FRACTIONS = ("mass", "volume", "mole")


class Amount(NamedTuple):
    """An amount of a solute, on one of the `BASES`."""

    basis: str
    value: Real


def basis_named(basis: object) -> str:
    """The name of a basis as `BASES` spells it."""
    key = inputs.table_key(basis)
    if key not in BASES:
        raise unknown_name("basis", basis, BASES, otherwise="For a hydrometer, see recipes.from_hydrometer.")
    return key


def solute_defining(scale: str) -> Solute:
    """The solute on which a scale, such as "brix" or "salometer", is defined."""
    return next(solute for solute in built_in() if scale in solute.data.get("defines", ()))


def basis_problem(solute: Solute, basis: str) -> str:
    """Why a solute cannot be measured on this basis, or ''."""
    counts = BASES[basis].counts
    if basis in OF_ONE_SOLUTE and solute.with_refit(None) is not solute_defining(basis):
        return f"{OF_ONE_SOLUTE[basis]} {solute_defining(basis)}, and does not measure {solute}."
    if solute.basis == "volume":
        return "" if basis == "volume" else volume_only(solute)
    if counts == "m³" and "pure_density" not in solute.data:
        liquids = ", ".join(each.name for each in built_in() if "pure_density" in each.data)
        return f"{solute} cannot be given by volume. That is possible only for these liquids: {liquids}."
    if counts == "mol" and (not solute.built_in or "like" in solute.activity):
        return f"The molar mass of {solute} is not known."
    return (
        f"{solute} is a ready-mixed product, which has no concentration."
        if solute.ready_mixed and basis != "mass"
        else ""
    )


def require(solute: Solute, basis: str, T: Real = T_VOLUME) -> None:
    """Raise unless the solute can be measured on this basis at T."""
    if reason := basis_problem(solute, basis):
        advice = f"Give its concentration by {solute.basis}."
        reading = " For a refractometer's reading, use recipes.from_refractometer." * (basis == "brix")
        raise BrineError(reason, advice=advice + reading)
    if BASES[basis].counts == "m³" and solute.basis == "mass":
        limit = f"{_PURE_SPAN[0]}–{_PURE_SPAN[1]} K"
        inputs.raise_where(
            negate(between(T, *_PURE_SPAN)),
            T,
            lambda T: f"The volume of pure {solute} is known for {limit}, not at {format_temperature(T)}.",
            OutOfRangeError,
            limit=limit,
        )


def kilograms(solute: Solute, basis: str, T: Real = T_VOLUME) -> Real:
    """The mass of solute, in kg, in one unit of a basis: a kg, a mole or a m³ of the pure liquid."""
    counts, _, size = BASES[basis]
    if counts == "m³":
        rho, slope = solute.data["pure_density"]
        return size * (rho + slope * (T - T_VOLUME))
    return size * (solute.molar_mass if counts == "mol" else 1.0)


def needs_density(basis: str) -> bool:
    return BASES[basis].per == "m³"


def from_mass(w: Composition, basis: str, T: Real, rho: Real) -> dict[Solute, Real]:
    """Mass fractions on another basis. The density, rho, matters only if the basis `needs_density`."""
    if any(solute.basis == "volume" for solute in w):  # its composition is already by volume
        return dict(w)
    water, per = 1.0 - sum(w.values()), BASES[basis].per
    if per == "mol":
        whole = water / M_WATER + sum(x / solute.molar_mass for solute, x in w.items())
    else:
        whole = {"kg": 1.0, "kg water": water, "m³": 1 / rho}[per]
    return {solute: x / kilograms(solute, basis, T) / whole for solute, x in w.items()}


def liquid_share(w: Composition, factor: Real) -> Real:
    """The mass fraction of liquid that remains when ice concentrates the solutes by a factor."""
    if all(solute.basis == "mass" for solute in w):
        return 1 / factor
    # A mass fraction is proportional to the volume fraction over the solution's density.
    density = catalog.default("density", w, {}).equation
    return density(T_VOLUME, scaled(w, factor)) / density(T_VOLUME, w) / factor


def _at_volume(kg: Composition, per: Mapping[Solute, str], volume: Real) -> dict[Solute, Real]:
    """Mass fractions from the kg of each solute `per` unit, in a solution of this specific volume.

    The balances on the mass and on the moles of 1 kg of solution are linear in its water and its moles.
    """
    known = {
        each: x * (volume if per[each] == "m³" else 1.0)
        for each, x in kg.items()
        if per[each] in ("kg", "m³")
    }
    by_water, by_mole = (
        {each: x for each, x in kg.items() if per[each] == unit} for unit in ("kg water", "mol")
    )

    def moles_in(part: Composition) -> Real:
        return sum(x / solute.molar_mass for solute, x in part.items()) if by_mole else 0.0

    free = maximum(1.0 - moles_in(by_mole), 1e-300)
    moles_known, moles_per_water = moles_in(known) / free, (1 / M_WATER + moles_in(by_water)) / free
    per_mole = sum(by_mole.values())
    water = 1.0 - sum(known.values()) - per_mole * moles_known
    water = maximum(water, 0.0) / (1.0 + sum(by_water.values()) + per_mole * moles_per_water)
    w = known | scaled(by_water, water) | scaled(by_mole, moles_known + water * moles_per_water)
    return {solute: w[solute] for solute in kg}


def _within_range(density: Method, w: Composition) -> Composition:
    """The nearest composition with these proportions that is within the range of a density method."""
    if density.fit is None:
        return scaled(w, 1 / maximum(ranges.share_of_range(w), 1.0))
    low, high = density.fit.properties["density"].limits.w
    return {solute: minimum(maximum(x, low), high) for solute, x in w.items()}


def to_mass(amounts: Mapping[Solute, Amount], T: Real, density: Method | None) -> dict[Solute, Real]:
    """Mass fractions, unchecked. `density` is needed if any basis `needs_density`."""
    if any(solute.basis == "volume" for solute in amounts):  # its composition is kept by volume
        return {solute: value for solute, (_, value) in amounts.items()}
    per = {solute: BASES[basis].per for solute, (basis, _) in amounts.items()}

    def convert(T: Real, kg: Composition) -> tuple[Real, ...]:
        if density is None:
            return tuple(_at_volume(kg, per, 0.0).values())

        def excess(v: Real) -> Real:
            return v * density.equation(T, _within_range(density, _at_volume(kg, per, v))) - 1

        volume = solve(excess, *_VOLUMES, tolerance=1e-17)
        return tuple(_at_volume(kg, per, where(volume > 0, volume, _VOLUMES[1])).values())

    kg = {solute: value * kilograms(solute, basis, T) for solute, (basis, value) in amounts.items()}
    return dict(zip(amounts, blockwise(convert, T, kg)))
