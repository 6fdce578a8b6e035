"""Brines in thermo's `PropertyCorrelationsPackage`, and a watch on flashes that would go round them."""

from __future__ import annotations

from collections.abc import Collection, Iterable
from functools import cache, wraps
from typing import Any

from thermo import ChemicalConstantsPackage, PropertyCorrelationsPackage
from thermo.flash import Flash

from ..brine import access, limits
from ..errors import BrineError, warn
from ..water import WATER_CAS
from .components import CAS_of, components_of, current_map, is_volatile, no_vapor_pressure
from .liquid import BrineLiquid
from .properties import CLASSES, BrineVolume

#: The chemical whose pure-component data stand in for those of a solute that thermo's database lacks.
_STAND_IN = "57-50-1"


def give_methods(package: Any, keep: Collection[str] = ()) -> None:
    """Exchange a brine's property objects, but for those that the caller gave. Leave other packages be."""
    CASs = package.constants.CASs
    if not current_map(CASs).whole:
        return
    for attribute, cls in CLASSES.items():
        stock = getattr(package, attribute)
        if stock is None:  # a package built with skip_missing
            stock = cls(CASs=list(CASs), MWs=package.constants.MWs)
        if f"{attribute}Obj" not in keep:
            setattr(package, attribute, cls.from_stock(stock))
    _watch_flashes()


def _warn_of_stock_liquid(volume: BrineVolume, liquid: Any) -> None:
    try:
        w = access.composition(volume._makeup().brine(liquid.ws()))
    except BrineError:
        return
    if any(w.values()) and not (all(solute.built_in for solute in w) and limits.share_of_range(w) > 1):
        warn(
            f"thermo's {type(liquid).__name__} ignores brine_thermo's density and heat capacity, and does "
            "not see freezing. For a brine, use brine_thermo.plugin.flasher."
        )


@cache
def _watch_flashes() -> None:
    """From now on, a flash on one of our packages warns if its liquid is thermo's own. No other is touched.

    This stays after `unregister`, because the packages do.
    """
    original = Flash.flash

    @wraps(original)
    def flash(self: Any, *args: Any, **kwargs: Any) -> Any:
        result = original(self, *args, **kwargs)
        volume = getattr(self.correlations, "VolumeLiquidMixture", None)
        if isinstance(volume, BrineVolume):
            state = (
                getattr(kwargs.get("dest"), "__self__", None) if result is None else result
            )  # a stream builds itself
            for liquid in getattr(state, "liquids", ()):
                if not isinstance(liquid, BrineLiquid):
                    _warn_of_stock_liquid(volume, liquid)
        return result

    Flash.flash = flash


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
    This is the way in for a solute that thermo's database lacks, such as "skim_milk" or a registered
    fit. Its pure-component data are placeholders, as is any missing critical pressure or acentric factor.

    Examples
    --------
    >>> constants, correlations = property_package(["water", "skim_milk"])
    >>> round(correlations.ViscosityLiquidMixture(T=300.0, P=1e5, ws=[0.9, 0.1]), 4)
    0.0015
    """
    ours = components_of(components)
    listed = [WATER_CAS if each is None else CAS_of(each) for each in ours]
    found = ChemicalConstantsPackage.constants_from_IDs([CAS or _STAND_IN for CAS in listed])
    pure = PropertyCorrelationsPackage(found)
    constants = found.with_new_constants(
        CASs=[CAS or str(each) for each, CAS in zip(ours, listed)],
        names=[
            theirs if CAS or each is None else next(iter(each.aliases), each.name)
            for each, CAS, theirs in zip(ours, listed, found.names)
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
