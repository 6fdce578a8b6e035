"""Hydrometer scales, each calibrated at 60 °F. The glass's own expansion is ignored."""

from __future__ import annotations

import math

from .. import inputs
from ..correlations import recommended
from ..errors import OutOfRangeError, unknown_name
from ..numerics import Real, between, blockwise, maximum, minimum, negate, solve, where
from .bases import solute_defining

SCALES = ("sg", "baume", "salometer")
#: 60 °F, K.
T_CALIBRATION = (60 + 459.67) / 1.8
_BAUME = 145.0  # modulus of the US heavy scale
#: The mass fraction of salt at 100 °S. The salometer scale is linear in mass fraction.
_SALOMETER = 0.26395
#: Readings this far past each end of the scale are accepted, for warm water and cold saturated brine, °S.
_OVERRUN = 5.0


def scale_named(scale: object) -> str:
    """The name of a scale as `SCALES` spells it."""
    key = str(scale).lower().replace("é", "e")
    if key not in SCALES:
        raise unknown_name("hydrometer scale", scale, SCALES)
    return key


def _salometer_density(reading: Real) -> Real:
    w = {solute_defining("salometer"): reading / 100 * _SALOMETER}
    return blockwise(recommended.density, T_CALIBRATION, w)


def density(value: Real, scale: str) -> Real:
    """The density at which a hydrometer shows this value; NaN off its scale."""
    if scale == "salometer":
        low, high = -_OVERRUN, 100 + _OVERRUN
        return where(
            between(value, low, high), _salometer_density(minimum(maximum(value, low), high)), math.nan
        )
    sg = value if scale == "sg" else _BAUME / where(value < _BAUME, _BAUME - value, math.nan)
    return where(sg > 0, sg * recommended.density(T_CALIBRATION, {}), math.nan)


def reading(rho: Real, scale: str) -> Real:
    """What a hydrometer shows at a density."""
    sg = rho / recommended.density(T_CALIBRATION, {})
    if scale != "salometer":
        return sg if scale == "sg" else _BAUME - _BAUME / sg
    value = solve(lambda value: _salometer_density(value) - rho, -_OVERRUN, 100 + _OVERRUN)
    inputs.raise_where(
        negate(value >= -_OVERRUN),
        sg,
        lambda sg: f"A specific gravity of {sg:.3f} is off the scale of a salometer, which reads 0 to 100.",
        OutOfRangeError,
        advice="Use the scale 'sg' or 'baume'.",
    )
    return value
