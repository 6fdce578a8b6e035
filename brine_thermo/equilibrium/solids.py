"""The solids that can crystallise from a brine, and the saturation ratio of each."""

from __future__ import annotations

from collections.abc import Iterable
from functools import lru_cache
from typing import NamedTuple

from ..activity.base import TRACE
from ..activity.pitzer import ln_solubility_product
from ..activity.recommended import MODEL
from ..numerics import Real, anywhere, log, maximum, minimum, polynomial, where
from ..solutes import Composition, Solute, dissociate, molalities
from ..solutes.record import Solid
from ..water import ICE, T0

#: The ln(saturation ratio) that is reported when no crystal can form.
FAR_FROM_SATURATION = -100.0
#: A solid is identified by its index in `names`, where ice is first. `LIQUID` means that there is no solid.
ICE_INDEX, LIQUID = 0, -1


@lru_cache(maxsize=512)
def crystals(solutes: tuple[Solute, ...], *, traces: bool = False) -> tuple[Solid, ...]:
    """The known crystals whose species are all present in these solutes."""
    species = {name for solute in solutes for name in solute.species}
    listed = {solid.name: solid for solute in solutes for each in solute.relatives for solid in each.solids}
    return tuple(
        each for each in listed.values() if each.species.keys() <= species and (traces or not each.trace)
    )


def names(solutes: Iterable[Solute]) -> tuple[str, ...]:
    """The names of ice and of every crystal that these solutes can form in more than traces."""
    return (ICE, *(solid.name for solid in crystals(tuple(solutes))))


def ln_K(solid: Solid, T: Real) -> Real:
    """ln(solubility product): the published value plus our correction.

    The correction is a parabola in temperature, with further terms above 0 °C. Above `T_max`, ln K continues
    smoothly with a constant heat of solution.
    """
    if not anywhere(T > solid.T_max):
        return _fitted_ln_K(solid, T)
    end, step = solid.T_max, 0.01
    gradient = (_fitted_ln_K(solid, end + step) - _fitted_ln_K(solid, end - step)) / (2 * step)
    return _fitted_ln_K(solid, minimum(T, end)) + gradient * end * maximum(1 - end / T, 0.0)


def _fitted_ln_K(solid: Solid, T: Real) -> Real:
    t = (T - T0) / 100
    warm = maximum(t, 0.0)
    published = ln_solubility_product(solid.published, T) if solid.published else 0.0
    return (
        published + polynomial(solid.correction[:3], t) + warm * warm * polynomial(solid.correction[3:], warm)
    )


def ln_activity_products(T: Real, w: Composition) -> list[Real]:
    """ln(activity product) of each solid in `names`."""
    m = molalities(w)
    ln_water, ln_gamma = MODEL.evaluate(T, m)
    known = crystals(tuple(w))
    ln_a = {k: log(amount + TRACE) + ln_gamma[k] for k, amount in dissociate(m).items()} if known else {}
    return [ln_water] + [
        solid.water * ln_water + sum([n * ln_a[k] for k, n in solid.species.items()]) for solid in known
    ]


class Saturation(NamedTuple):
    """ln(saturation ratio) of ice, and of the solute crystal that is closest to saturation."""

    ice: Real
    solute: Real
    solid: Real  # index of that crystal in `names`


def saturation(T: Real, w: Composition) -> Saturation:
    """The saturation state of a liquid.

    A value of zero means saturated, and a positive one supersaturated.
    """
    ice, *products = ln_activity_products(T, w)
    highest, nearest = FAR_FROM_SATURATION, ICE_INDEX
    for index, (solid, product) in enumerate(zip(crystals(tuple(w)), products), 1):
        stable = T <= solid.T_max
        if stable is not False:
            ratio = product - ln_K(solid, T)
            higher = stable & (ratio > highest)
            highest, nearest = where(higher, ratio, highest), where(higher, index, nearest)
    return Saturation(ice - MODEL.ln_ice(T), highest, nearest)
