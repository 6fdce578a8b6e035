"""The interface of an activity model, and the properties that are derived from activities."""

from __future__ import annotations

from abc import ABC, abstractmethod
from collections.abc import Mapping

from ..errors import BrineError, OutOfRangeError
from ..numerics import Real, anywhere, blockwise, exp, first_root, log, minimum, slope, where
from ..solutes import Composition, Solute, dissociate, molalities
from ..water import M_WATER, T0, WATER, R, saturation_pressure

#: Moles of each whole solute per kg of water.
Molalities = Mapping[Solute, Real]

#: Replaces an amount of zero in a logarithm or a denominator.
TRACE = 1e-30
#: The temperature step of a root search, K. Extended UNIQUAC has two freezing points, and one step of this
#: size cannot pass both.
SEARCH_STEP = 4.0
_T_LOWEST = 200.0
_LN_HUGE = 100.0


class ActivityModel(ABC):
    """Activities in a solution whose solvent is water.

    `evaluate` must also accept complex numbers, because derivatives are taken by a complex step.
    """

    @abstractmethod
    def evaluate(self, T: Real, m: Molalities) -> tuple[Real, dict[str, Real]]:
        """ln(water activity), and ln(molal activity coefficient) of each ion and molecule."""

    @abstractmethod
    def ln_ice(self, T: Real) -> Real:
        """ln(water activity) of a liquid in equilibrium with ice."""

    def ln_dilute(self, T: Real, solute: Solute) -> Real:
        """ln(activity coefficient) of a volatile solute at infinite dilution, relative to the pure liquid."""
        raise BrineError(f"This activity model has no parameters for {solute}.")

    def ln_water(self, T: Real, w: Composition) -> Real:
        """ln(water activity)."""
        return self.evaluate(T, molalities(w))[0]

    def ice_point(self, w: Composition) -> Real:
        """The highest temperature at which ice is stable, or NaN. Crystals of the solutes are ignored."""
        m = molalities(w)
        T = first_root(lambda T: self.evaluate(T, m)[0] - self.ln_ice(T), T0 + 0.5, _T_LOWEST, SEARCH_STEP)
        return where(sum(w.values()) == 0, T0, minimum(T, T0))

    def ln_activities(self, T: Real, m: Molalities) -> dict[str, Real]:
        """ln(activity) of water and of each whole solute, by name, on the mole-fraction scale.

        The reference state is the pure liquid for water and volatile solutes, and infinite dilution in water
        for the other solutes.
        """
        ln_water, ln_gamma = self.evaluate(T, m)
        ln_a = {k: log((amount + TRACE) * M_WATER) + ln_gamma[k] for k, amount in dissociate(m).items()}
        whole = {WATER: ln_water}
        for solute in m:
            reference = self.ln_dilute(T, solute) if solute.volatility else 0.0
            whole[solute.name] = sum(n * ln_a[k] for k, n in solute.species.items()) + reference
        return whole

    def coefficients(self, T: Real, w: Composition) -> tuple[Real, dict[str, Real], dict[str, Real]]:
        """The osmotic coefficient, and the molal activity coefficients of each species and each salt."""
        species = list(dissociate(w))

        def logarithms(T: Real, w: Composition) -> tuple[Real, ...]:
            m = molalities(w)
            ln_water, ln_gamma = self.evaluate(T, m)
            ideal = M_WATER * sum(dissociate(m).values())
            dilute = ideal < 1e-12  # here round-off would dominate the quotient
            return where(dilute, 1.0, -ln_water / where(dilute, 1.0, ideal)), *(ln_gamma[k] for k in species)

        osmotic, *logs = blockwise(logarithms, T, w)
        if any(anywhere(abs(ln) > _LN_HUGE) for ln in logs):
            raise OutOfRangeError(
                "The state is so far outside the range that the model gives no physical activity "
                "coefficients."
            )
        ln_gamma = dict(zip(species, logs))
        mean = {
            salt.name: exp(sum(n * ln_gamma[k] for k, n in salt.species.items()) / sum(salt.species.values()))
            for salt in w
            if salt.charges
        }
        return osmotic, {k: exp(ln) for k, ln in ln_gamma.items()}, mean

    def vapor_pressure(self, T: Real, w: Composition) -> Real:
        """Pressure of water and the volatile solutes over the liquid, with an ideal vapour, Pa."""
        ln_a = self.ln_activities(T, molalities(w))
        solutes = sum(exp(ln_a[each.name]) * each.volatility.pressure(T) for each in w if each.volatility)
        return exp(ln_a[WATER]) * saturation_pressure(T) + solutes

    def _excess_gibbs(self, T: Real, m: Molalities) -> Real:
        """Gibbs energy of mixing over RT, per kg of water.

        It omits the ideal terms, which do not depend on T.
        """
        ln_water, ln_gamma = self.evaluate(T, m)
        return ln_water / M_WATER + sum(amount * ln_gamma[k] for k, amount in dissociate(m).items())

    def heat_of_mixing(self, T: float, w: Composition) -> Real:
        """Enthalpy relative to pure water and the solutes at infinite dilution, J/kg of solution."""
        m = molalities(w)
        return -R * T**2 * slope(lambda T: self._excess_gibbs(T, m), T) * (1.0 - sum(w.values()))

    def entropy_of_mixing(self, T: float, w: Composition) -> Real:
        """Entropy relative to pure water and ideal species at 1 mol/kg, J/(kg K) of solution."""
        m = molalities(w)
        ideal = sum(amount * log(amount + TRACE) for amount in dissociate(m).values())
        return -R * (slope(lambda T: T * self._excess_gibbs(T, m), T) + ideal) * (1.0 - sum(w.values()))
