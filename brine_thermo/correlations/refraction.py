"""The refractive index for the sodium D line, by the equation of Lorentz and Lorenz.

The specific refraction, (n² - 1) / (n² + 2) / ρ, adds by mass. That of each solute is a polynomial in its
mass fraction, and is almost constant. It is our own fit (tools/fit_refraction.py). In a mixture, it is taken
at the strength of the whole, as in `polynomials`. That is an estimate: we have no data for mixtures.
"""

from __future__ import annotations

from collections.abc import Iterable

from ..errors import NotMeasuredError
from ..numerics import Real, polynomial, sqrt
from ..solutes import Composition, Solute, built_in
from . import polynomials, recommended

#: The temperature to which refractometers refer their readings, K.
T_READING = 293.15
#: The refractive index of water at that temperature, against air. It is the zero of the Brix scale.
N_WATER = 1.33299


def specific_refraction(n: Real, rho: Real) -> Real:
    """The specific refraction of a liquid with this index and density, m³/kg."""
    return (n * n - 1) / (n * n + 2) / rho


WATER_REFRACTION = specific_refraction(N_WATER, recommended.density(T_READING, {}))


def require_data(solutes: Iterable[Solute]) -> None:
    """Raise unless the refractive index of every solute is known."""
    for solute in solutes:
        if "refraction" not in solute.data:
            known = ", ".join(each.name for each in built_in() if "refraction" in each.data)
            raise NotMeasuredError(
                f"The refractive index of {solute} is not known, because the package has no data for it.",
                advice=f"Use a hydrometer. The index is known for {known}.",
            )


def index(T: Real, w: Composition) -> Real:
    """The refractive index. No range is checked."""
    overall, refraction = polynomials.strength(w), WATER_REFRACTION
    for solute, fraction in w.items():
        ratio = overall * solute.equal_strength
        own = polynomial(solute.data["refraction"]["coefficients"], ratio / (1 + ratio))
        refraction = refraction + fraction * (own - WATER_REFRACTION)
    share = refraction * recommended.density(T, w)
    return sqrt((1 + 2 * share) / (1 - share))
