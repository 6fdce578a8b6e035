"""Builds the flasher for some components."""

from __future__ import annotations

from collections.abc import Iterable
from typing import Any

from thermo import IdealGas

from ..errors import unknown_name
from ..water import ATMOSPHERE
from .flash import BrineFlash
from .gibbs_excess import ExtendedUNIQUAC, Pitzer
from .liquid import BrineLiquid
from .package import property_package
from .solids_flash import BrineSolidsFlash

_MODELS = {"extended_uniquac": ExtendedUNIQUAC, "pitzer": Pitzer}


def flasher(components: Iterable[str], model: Any = "pitzer", *, solids: bool = False) -> BrineFlash:
    """A thermo flasher for a brine. Its liquid phase has the properties of `Brine`.

    Parameters
    ----------
    components : list of str
        "water" and built-in solutes.
    model : str or ActivityFit, optional
        "pitzer" for the recommended activity model (see `Pitzer`), "extended_uniquac", or a refit of either
        from `fitting.fit_activity`.
    solids : bool, optional
        Whether results may have ice and crystals. Each solid phase has a `name`. Extended UNIQUAC gives only
        ice.

    Returns
    -------
    FlashVL
        It accepts T and P; P and H or S; or VF and T or P. Without `solids`, a result that is frozen or past
        saturation raises `PhaseError`.

    Examples
    --------
    >>> state = flasher(["water", "NaCl"]).flash(T=263.15, P=101325, zs=[0.95, 0.05])
    >>> round(state.rho_mass())
    1116
    >>> state = flasher(["water", "NaCl"], solids=True).flash(T=243.15, P=101325, zs=[0.95, 0.05])
    >>> [solid.name for solid in state.solids]
    ['ice', 'NaCl.2H2O']
    """
    if hasattr(model, "_refit"):
        excess = {each.method: each for each in _MODELS.values()}[model.model](components, fit=model)
    elif isinstance(model, str) and model in _MODELS:
        excess = _MODELS[model](components)
    else:
        raise unknown_name("activity model", model, _MODELS)
    constants, correlations = property_package(excess.components)
    common = {
        "HeatCapacityGases": correlations.HeatCapacityGases,
        "T": excess.T,
        "P": ATMOSPHERE,
        "zs": excess.xs,
    }
    liquid = BrineLiquid(
        VaporPressures=correlations.VaporPressures,
        VolumeLiquids=correlations.VolumeLiquids,
        GibbsExcessModel=excess,
        **common,
    )
    kind = BrineSolidsFlash if solids else BrineFlash
    return kind(constants, correlations, gas=IdealGas(**common), liquid=liquid)
