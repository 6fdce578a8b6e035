"""Gives our methods to a `PropertyCorrelationsPackage`, and warns if a flash does not use them."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from typing import Any

from thermo import ChemicalConstantsPackage, PropertyCorrelationsPackage

from ..brine import access, limits
from ..errors import BrineError, warn
from ..water import WATER_CAS
from . import patches
from .components import CAS_of, components_of, current_map, is_volatile, no_vapor_pressure
from .liquid import BrineLiquid
from .properties import CLASSES, BrineVolume

#: Sucrose, whose pure-component data are placeholders for a solute that thermo's database lacks.
_PLACEHOLDER_CAS = "57-50-1"


def give_methods(package: Any, keep: Collection[str] = ()) -> None:
    """Replace the four liquid property objects of a brine's package. Other packages are not changed.

    `keep` lists the constructor arguments that the user gave. Those objects are not replaced.
    """
    CASs = package.constants.CASs
    if not current_map(CASs).is_always_brine:
        return
    for attribute, cls in CLASSES.items():
        stock = getattr(package, attribute)
        if stock is None:  # a package built with skip_missing
            stock = cls(CASs=list(CASs), MWs=package.constants.MWs)
        if f"{attribute}Obj" not in keep:
            setattr(package, attribute, cls.from_stock(stock))
    patches.watch_flashes(_check_flash_result)


def _warn_of_stock_liquid(volume: BrineVolume, liquid: Any) -> None:
    try:
        w = access.composition(volume._component_map().brine(liquid.ws()))
    except BrineError:
        return
    if any(w.values()) and not (all(solute.built_in for solute in w) and limits.share_of_range(w) > 1):
        warn(
            f"thermo's {type(liquid).__name__} ignores brine_thermo's density and heat capacity, and does "
            "not detect freezing. For a brine, use brine_thermo.plugin.flasher."
        )


def _check_flash_result(flasher: Any, state: Any) -> None:
    """Warn if a flasher has one of our packages, but its result has one of thermo's own liquid phases."""
    volume = getattr(flasher.correlations, "VolumeLiquidMixture", None)
    if isinstance(volume, BrineVolume):
        for liquid in getattr(state, "liquids", ()):
            if not isinstance(liquid, BrineLiquid):
                _warn_of_stock_liquid(volume, liquid)


def property_package(
    components: Iterable[Any],
) -> tuple[ChemicalConstantsPackage, PropertyCorrelationsPackage]:
    """thermo's constants and correlations for a brine, with our methods attached.

    Parameters
    ----------
    components : list of str
        "water" and the solutes, in the order in which mass or mole fractions will be given.

    Returns
    -------
    constants : ChemicalConstantsPackage
    correlations : PropertyCorrelationsPackage

    Notes
    -----
    Use this function for a solute that thermo's database lacks, such as "skim_milk" or a registered fit. The
    pure-component data of such a solute are placeholders. So is any critical pressure or acentric factor that
    the database lacks.

    Examples
    --------
    >>> constants, correlations = property_package(["water", "skim_milk"])
    >>> round(correlations.ViscosityLiquidMixture(T=300.0, P=1e5, ws=[0.9, 0.1]), 4)
    0.0015
    """
    ours = components_of(components)
    listed = [WATER_CAS if each is None else CAS_of(each) for each in ours]
    found = ChemicalConstantsPackage.constants_from_IDs([CAS or _PLACEHOLDER_CAS for CAS in listed])
    pure = PropertyCorrelationsPackage(found)
    constants = found.with_new_constants(
        CASs=[CAS or str(each) for each, CAS in zip(ours, listed)],
        names=[
            theirs if CAS or each is None else next(iter(each.aliases), each.name)
            for each, CAS, theirs in zip(ours, listed, found.names)
        ],
        MWs=[
            1000 * each.molar_mass if each and each.built_in and not CAS else MW
            for each, CAS, MW in zip(ours, listed, found.MWs)
        ],
        Pcs=[1e7 if Pc is None else Pc for Pc in found.Pcs],
        omegas=[0.5 if omega is None else omega for omega in found.omegas],
    )
    objects = {key: getattr(pure, key) for key in PropertyCorrelationsPackage.pure_correlations}
    objects["VaporPressures"] = [
        own if is_volatile(each) else no_vapor_pressure() for each, own in zip(ours, pure.VaporPressures)
    ]
    package = PropertyCorrelationsPackage(constants, **objects)
    give_methods(package)
    return constants, package
