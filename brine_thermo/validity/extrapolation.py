"""Warns when a user's refit has a marked effect on a composition that is far from its data."""

from __future__ import annotations

import numpy as np

from ..equilibrium import solids
from ..errors import join_sentences, warn
from ..numerics import Mask, Real, anywhere, blockwise
from ..solutes import Composition, by_name, describe
from ..solutes.composition import with_refit
from ..solutes.refit import refit_of
from ..water import T0
from .checks import first_bad_state

#: The change in ln(saturation ratio) that counts as marked: for ice, where it is about 0.5 K, and for a
#: crystal that is not further than `_NEAR_SATURATION` from forming.
_ICE, _CRYSTAL, _NEAR_SATURATION = 0.005, 0.1, -1.0


def warn_if_far_from_refit(w: Composition) -> None:
    if not (refit := refit_of(w)):
        return

    def is_extrapolated(T: Real, w: Composition) -> Mask:
        refitted, before = solids.saturation(T, w), solids.saturation(T, with_refit(w, None))
        may_crystallise = np.maximum(refitted.solute, before.solute) > _NEAR_SATURATION
        is_marked = (abs(refitted.ice - before.ice) > _ICE) | (
            may_crystallise & (abs(refitted.solute - before.solute) > _CRYSTAL)
        )
        return (refit.remoteness(by_name(w)) >= 1) & is_marked

    if anywhere(far := blockwise(is_extrapolated, T0, w)):
        _, each, place = first_bad_state(far, T0, w)
        reason = (
            f"The liquid, {describe(each)}, is far from every composition to which the model was refitted, "
            "so its freezing point and solubilities are extrapolated. Compare with the model without the "
            "refit."
        )
        warn(join_sentences(reason, place))
