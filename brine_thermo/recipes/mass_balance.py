"""Calculates the water and the products that make a new batch of brine, or that correct an existing one."""

from __future__ import annotations

import math
from collections.abc import Mapping

from .. import inputs
from ..brine import Brine, access, limits, margins
from ..brine.ingredients import named, of_assay, of_brine
from ..concentration import bases
from ..concentration.hydrometers import T_CALIBRATION
from ..errors import (
    BrineError,
    NotMeasuredError,
    OutOfRangeError,
    PhaseError,
    if_known,
    keeps_warnings,
    warn,
    without_hints,
)
from ..output.summary import keeps_inputs
from ..solutes import Solute
from ..solutes.composition import common_refit, volume_only
from ..solutes.refit import refit_of
from ..water import T0
from .assays import Assay, Grade, grades_for
from .blending import mixed
from .readings import hydrometer
from .recipe import Recipe

#: The mass of water to add, and the mass of the product for each solute, kg.
Additions = tuple[float, dict[Solute, float]]
#: An addition below this share of the batch is round-off.
_ROUND_OFF = 1e-12


def _batch_mass(brine: Brine, mass: float | None, volume: float | None, T: float) -> float:
    """The mass of the batch, from its mass or from its volume at T."""
    if (mass is None) == (volume is None):
        raise BrineError("Give the size of the batch with exactly one of mass, in kg, and volume, in m³.")
    if mass is not None:
        return inputs.positive_scalar(mass, "mass")
    return inputs.positive_scalar(volume, "volume") * float(brine.density(T))


def _check_current(brine: Brine, current: Brine) -> None:
    """Raise unless adding water and products can turn `current` into `brine`."""
    target = brine.composition
    for name, now in access.require_single_brine(current, "current").composition.items():
        if now and not target.get(name):
            raise BrineError(
                f"The current batch contains {name}, but the target, {brine}, does not. Adding water or "
                f"product cannot remove {name}. Leave out current to make a new batch."
            )


def _new_batch(brine: Brine, mass: float, grades: Mapping[Solute, Grade]) -> Additions:
    w = access.composition(brine)
    products = {solute: mass * w[solute] / grades[solute].assay for solute in w}
    if sum(products.values()) > mass:
        lowest = min(each.assay for each in grades.values())
        raise BrineError(
            f"A product with an assay of {100 * lowest:.3g} % is too weak to make {brine}, even without "
            "added water. Use a product with a higher assay."
        )
    return mass - sum(products.values()), products


def _correction(brine: Brine, current: Brine, mass: float, grades: Mapping[Solute, Grade]) -> Additions:
    """The smallest additions that turn this mass of `current` into `brine`."""
    w = access.composition(brine)
    now = {solute: current.composition.get(solute.name, 0.0) for solute in w}
    # The share of a batch that is neither solute nor the water that comes with its product.
    free_now, free = (1 - sum(x[solute] / grades[solute].assay for solute in w) for x in (now, w))
    # Nothing can be taken out, so the batch must grow until no solute and no water is in excess.
    growth = max([1.0, *(now[solute] / w[solute] for solute in w if now[solute])])
    if growth * free < free_now - _ROUND_OFF:
        if free <= 0:
            lowest = min(each.assay for each in grades.values())
            raise OutOfRangeError(
                f"A product with an assay of {lowest:g} is too weak to bring the batch to {brine}: alone, it "
                f"can only reach mass fractions below {lowest:g}. "
                "Lower the target, or use a product with a higher assay."
            )
        growth = free_now / free

    def kilograms(share: float) -> float:
        return mass * share if share > _ROUND_OFF else 0.0

    return kilograms(growth * free - free_now), {
        solute: kilograms(growth * w[solute] - now[solute]) / grades[solute].assay for solute in w
    }


def _first_solid(brine: Brine, T: float) -> tuple[str | None, float | None]:
    """The first solid on cooling and its temperature, if known. This warns if the solid is present at T."""
    try:
        T_solid, solid = margins.first_solid(brine)
    except NotMeasuredError:
        return None, math.nan
    if T_solid == math.inf:
        brine.crystallization()  # the solute never dissolves, and this raises the error that explains it
    if T_solid > T:
        warn(
            f"The finished batch, {brine}, is not all liquid at its temperature of {T:.2f} K "
            f"({T - T0:.2f} °C), because {solid} forms below {T_solid:.2f} K ({T_solid - T0:.2f} °C)."
        )
    return (solid, T_solid) if solid else (None, None)


def _warn_of_solids(current: Brine, T: float) -> None:
    """Warn if the existing batch is not all liquid. A concentrate outside the range can still be diluted."""
    try:
        limits.require_liquid(current, T)
    except PhaseError as error:
        warn(f"The existing batch is not all liquid, and the recipe counts its solids too. {error.reason}")
    except OutOfRangeError:
        return


def _volume_fractions(brine: Brine) -> dict[Solute, float]:
    """The volume fraction at 20 °C of each solute that is a liquid when pure."""
    w = access.composition(brine)
    rho = if_known(lambda: Brine(w).density(bases.T_VOLUME))
    liquids = [solute for solute in w if rho and not bases.basis_problem(solute, "volume")]
    return {solute: w[solute] * rho / bases.kilograms(solute, "volume") for solute in liquids}


def _after_mixing(
    water: float, products: Mapping[Solute, tuple[float, float]], current: Brine | None, mass: float, T: float
) -> tuple[float | None, tuple[str, ...]]:
    """The batch's temperature if all its parts start at T, or None; and remarks on that temperature.

    `products` holds the mass and the assay of each product. The recommended model is used.
    """
    try:
        parts = [(kg, of_assay(solute, assay, T)) for solute, (kg, assay) in products.items() if kg]
        parts += [(water, named("water", T))] if water else []
        parts += [(mass, of_brine(Brine(access.composition(current)), T))] if current is not None else []
        batch = mixed(parts)
    except BrineError as error:
        return None, (f"The temperature after mixing is not known. {error.reason}",)
    solids = " and ".join(f"{kg * 100:.2g} % of solid {name}" for name, kg in batch.state.solids.items())
    return batch.T, (f"At its temperature after mixing, the batch contains {solids}.",) if solids else ()


@keeps_inputs
@keeps_warnings
@without_hints()
def make(
    brine: Brine,
    *,
    mass: float | None = None,
    volume: float | None = None,
    assay: Assay | None = None,
    current: Brine | None = None,
    T: float = T_CALIBRATION,
) -> Recipe:
    r"""Find the water and the products that make a batch of brine, or that correct an existing batch.

    .. math:: m_{product} = m \, w / assay, \qquad m_{water} = m - \sum m_{product}

    Parameters
    ----------
    brine : Brine
        The brine to make, with one composition. For a target freezing point, use `Brine.from_freezing_point`.
    mass, volume : float
        Size of the batch; give exactly one. With `current`, it is the size before anything is added,
        [kg], [m³]
    assay : float, str or dict, optional
        The mass fraction of anhydrous solute in the product, such as 0.77, or the name of a hydrate, such as
        "CaCl2.2H2O". For a mixture, give a dict of these by solute. The default is pure anhydrous solute.
    current : Brine, optional
        The brine that is in the batch now. The recipe then gives the least product and water that turn it
        into `brine`.
    T : float, optional
        Temperature of the water, the products and any existing batch, by default 60 °F. It also converts
        `volume` to mass, and there is a warning if the finished brine is not all liquid at it, [K]

    Returns
    -------
    Recipe

    Notes
    -----
    The part of a product that is not solute is counted as water.

    Examples
    --------
    >>> recipe = make(Brine(CaCl2=0.25), mass=1000, assay=0.77)
    >>> round(recipe.products["CaCl2"]), round(recipe.water)
    (325, 675)
    >>> round(make(Brine(CaCl2=0.25), mass=1000, current=Brine(CaCl2=0.30)).water)
    200
    """
    if current is not None:  # the batch keeps its refit
        both = [
            *access.composition(access.require_brine(brine)),
            *access.composition(access.require_brine(current, "current")),
        ]
        if (refit := common_refit(both)) and not refit_of(access.composition(brine)):
            brine = access.on_refit(brine, refit)
    solutes, T = access.composition(access.require_single_brine(brine)), inputs.scalar_temperature(T)
    grades = grades_for(solutes, assay)
    if current is not None:
        _check_current(brine, current)
    by_volume = {solute: x for solute, x in solutes.items() if solute.basis == "volume"}
    if by_volume and not (assay in (None, {}) and current is None and all(by_volume.values())):
        raise BrineError(
            volume_only(*by_volume), advice="Only a new batch from its concentrate can be calculated."
        )
    if T > limits.ACTIVITY_T_MAX:
        raise OutOfRangeError(f"T = {T:g} K is too hot for a liquid batch at 1 atm.")
    if current is not None:
        _warn_of_solids(current, T)
    first_solid, T_first_solid = _first_solid(brine, T)
    mass = _batch_mass(brine if current is None else current, mass, volume, T)
    if by_volume:
        water, products = math.nan, dict.fromkeys(by_volume, math.nan)
    elif current is None:
        water, products = _new_batch(brine, mass, grades)
    else:
        water, products = _correction(brine, current, mass, grades)
    volume_fractions = by_volume or _volume_fractions(brine)
    product_volumes = {
        solute.name: x * mass / brine.density(T)
        if by_volume
        else products[solute] / bases.kilograms(solute, "volume")
        for solute, x in volume_fractions.items()
        if grades[solute].assay == 1
    }
    T_mixed, notes = _after_mixing(
        water, {solute: (kg, grades[solute].assay) for solute, kg in products.items()}, current, mass, T
    )
    return Recipe(
        brine=brine,
        current=current,
        mass=mass,
        water=water,
        products={solute.name: each for solute, each in products.items()},
        assays={solute.name: each.assay for solute, each in grades.items()},
        product_names={solute.name: each.name for solute, each in grades.items()},
        product_volumes=product_volumes,
        volume_fractions={solute.name: x for solute, x in volume_fractions.items()},
        freezing_point=if_known(brine.freezing_point),
        first_solid=first_solid,
        T_first_solid=T_first_solid,
        sg=if_known(lambda: hydrometer(brine)),
        T=T,
        T_mixed=T_mixed,
        notes=notes,
    )
