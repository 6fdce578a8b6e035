"""The methods for freezing point, water activity and vapour pressure that each activity model provides."""

from __future__ import annotations

from collections.abc import Collection, Iterator
from functools import partial
from typing import Any

from ..activity import extended_uniquac, pitzer, recommended
from ..activity.base import ActivityModel
from ..numerics import SLACK, Mask, Real, between, exp
from ..solutes import Composition, Solute
from ..solutes.refit import refit_of
from . import ranges
from .method import RECOMMENDED, Method, Range, no_text
from .recommended import ACCURACY, data_behind

MODELS: dict[str, ActivityModel] = {
    RECOMMENDED: recommended.MODEL,
    "extended_uniquac": extended_uniquac.MODEL,
    "pitzer": pitzer.MODEL,
}


class _PublishedRange(Range):
    """The range of a published activity model.

    It ends at `T_max`, and salts have the limits of the recommended model.
    """

    def __init__(self, T_max: float) -> None:
        self.T_max = T_max

    def admits(self, T: Real, w: Composition) -> Mask:
        neutral = sum((fraction for solute, fraction in w.items() if not solute.charges), 0.0)
        composition = (ranges.share_of_range(w) <= 1 + SLACK) & between(
            neutral, 0.0, extended_uniquac.neutral_limit(w)
        )
        return between(T, recommended.T_MIN, self.T_max) & composition

    def describe(self, solutes: Collection[Solute]) -> str:
        salts = [solute for solute in solutes if solute.charges]
        limits = [ranges.describe_composition(salts)] if salts else []
        highest, least_salt = extended_uniquac.reach_of(refit_of(solutes))
        usual = 100 * extended_uniquac.NEUTRAL_MAX
        needs = f" (above {usual:g} %, only with {least_salt:.3g} kg of salt or more for each kg of it)"
        limits += [
            f"{100 * highest:g} % {solute}{needs if least_salt else ''}"
            for solute in solutes
            if not solute.charges
        ]
        return ", up to ".join([f"{recommended.T_MIN:g}–{self.T_max:g} K", *limits])


def _unpublished(solutes: Collection[Solute]) -> str:
    """The reason why the published Pitzer parameters do not cover these solutes, or ''."""
    return next(
        (f"it has no parameters for {solute}" for solute in solutes if not solute.activity.get("published")),
        "",
    )


def _methods(name: str, **record: Any) -> Iterator[Method]:
    model = MODELS[name]

    def method(property: str, basis: str, equation: Any) -> Method:
        data = partial(data_behind, basis) if name == RECOMMENDED else no_text
        return Method(property, name, equation, data=data, **record)

    yield method("freezing_point", "freezing_point", lambda T, w: model.ice_point(w))
    yield method("water_activity", "water_activity", lambda T, w: exp(model.ln_water(T, w)))
    yield method("vapor_pressure", "water_activity", model.vapor_pressure)


METHODS = (
    *_methods(
        RECOMMENDED,
        range=ranges.ACTIVITIES,
        source=f"{pitzer.SOURCE}, with brine_thermo's own fits above 25 °C and for the other solutes",
        accuracy=ACCURACY,
        estimate=recommended.estimate,
    ),
    *_methods(
        "extended_uniquac",
        solutes=extended_uniquac.SOLUTES,
        range=_PublishedRange(extended_uniquac.T_MAX),
        source=extended_uniquac.SOURCE,
        accuracy="worst 1.4 K on measured freezing points, mostly too low",
        refusal=extended_uniquac.refusal,
        estimate=extended_uniquac.estimate,
    ),
    *_methods(
        "pitzer",
        range=_PublishedRange(pitzer.T_REFERENCE),
        source=pitzer.SOURCE,
        accuracy="worst 0.37 K on measured freezing points",
        refusal=_unpublished,
    ),
)
