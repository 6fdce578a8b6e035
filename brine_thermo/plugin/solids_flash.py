"""The flasher with ice and crystals. Its solids and liquid are those of `Brine.equilibrium`.

Stored files name `BrineSolidsFlash` in this module, so the class must stay here.
"""

from __future__ import annotations

from typing import NoReturn

from ..brine import limits
from ..brine.access import RECOMMENDED
from ..brine.phase_model import TOO_HOT
from ..brine.unchecked import Condensed, solid_named, unchecked_equilibrium
from ..errors import OutOfRangeError, PhaseError, warn
from ..solutes import Composition, describe, scaled
from ..water import ATMOSPHERE, T0
from .components import mass_fractions, mole_fractions
from .flash import T_HIGH, T_LOW, BrineFlash, Split
from .liquid import to_brine_basis
from .solid import BrineSolid
from .storing import storable

#: The share of the feed's water that is left when it counts as dry, and when its crystals are not all known.
_DRY, _NEARLY_DRY = 1e-10, 1e-3
#: A smaller mass fraction of a phase is round-off.
_TRACE = 1e-11
#: Above this pressure, Pa, the melting point of ice is more than 0.1 K below that at 1 atm.
_P_WARNED = 1.5e6


@storable
class BrineSolidsFlash(BrineFlash):
    """Flashes brine, steam, ice and crystals. It raises if the result is out of range."""

    def _equilibrium(self, xs: list[float], P: float, name: str, value: float) -> Condensed:
        method = self.liquid.GibbsExcessModel.method
        return unchecked_equilibrium(
            self._solutes(xs), None if method == RECOMMENDED else method, P, name, value
        )

    def _as_split(self, state: Condensed, P: float, xs: list[float], specified: str = "") -> Split:
        """thermo's phases for an equilibrium of the mole fractions xs."""
        components, T, problem = self._records, state.T, state.problem
        made_of = {solute.name for name in state.solids for solute in solid_named(name).w}
        if lacking := " and ".join(sorted(made_of - set(self._names))):
            problem = problem or f"separates {lacking} from the sea salt. Add {lacking} to the components."
            state = state._replace(solids={}, liquid=1.0, w=self._solutes(xs))  # a search may go on
        phases = [
            (BrineSolid(name, self._names, T, P), kg) for name, kg in state.solids.items() if kg > _TRACE
        ]
        if state.liquid > _TRACE:
            phases.insert(0, (self.liquid.to_TP_zs(T, P, self._liquid_fractions(state.w)), state.liquid))
        mass = mass_fractions(components, xs)[1]
        moles = [(phase, kg * mass / mass_fractions(components, phase.zs)[1]) for phase, kg in phases]
        specified = specified or f"at {T:.2f} K ({T - T0:.2f} °C)"
        return Split(T, P, moles, problem and f"{describe(self._solutes(xs))} {specified} {problem}")

    def _liquid_fractions(self, w: Composition) -> list[float]:
        """The liquid's mole fractions. A search may pass far outside the range, so they are limited."""
        excess = max(limits.share_of_range(w) / 1.02, 1.0)
        return mole_fractions(self._records, scaled(w, 1 / excess))

    def _condensed(self, T: float, P: float, xs: list[float]) -> Split:
        return self._as_split(self._equilibrium(xs, P, "T", T), P, xs)

    def _pressures_over(self, state: Condensed) -> list[float]:
        if not state.liquid:
            water = [float(index == self._water) for index in range(self.N)]
            return [state.water_activity * p for p in super()._partial_pressures(state.T, water)]
        excess = max(limits.share_of_range(state.w) / 1.02, 1.0)
        return [p / excess for p in super()._partial_pressures(state.T, self._liquid_fractions(state.w))]

    def _partial_pressures(self, T: float, xs: list[float]) -> list[float]:
        return self._pressures_over(self._equilibrium(xs, ATMOSPHERE, "T", T))

    def _can_dry(self, zs: list[float]) -> bool:
        """Whether the anhydrous crystal of every solute is known."""
        has_crystals = self.liquid.GibbsExcessModel.method == RECOMMENDED
        return all(has_crystals and solid_named(solute.name) for solute in self._solutes(zs))

    def _max_vapour_fraction(self, zs: list[float]) -> float:
        return (
            1.0
            if zs[self._water] == 1
            else zs[self._water] * (1 - (_DRY if self._can_dry(zs) else _NEARLY_DRY))
        )

    def _at_vapour_fraction(self, zs: list[float], VF: float, T: float = 0.0, P: float = 0.0) -> Split:
        is_all_water = self._can_dry(zs) and abs(VF - zs[self._water]) <= 2 * _DRY
        return super()._at_vapour_fraction(zs, self._max_vapour_fraction(zs) if is_all_water else VF, T, P)

    def _dry(self, T: float, P: float, zs: list[float]) -> Split:
        if not self._can_dry(zs):
            self._raise_too_concentrated(T, zs)
        steam = self.gas.to_TP_zs(T, P, [float(index == self._water) for index in range(self.N)])
        crystals = [
            (BrineSolid(name, self._names, T, P), z)
            for index, (name, z) in enumerate(zip(self._names, zs))
            if z and index != self._water
        ]
        # That no liquid remains is known only if the last liquid to evaporate, at up to 1 atm, is in range.
        driest = self._remainder(zs, self._max_vapour_fraction(zs))
        T_last = min(T, self._bubble_temperature(min(P, ATMOSPHERE), driest))
        problem = self._condensed(T_last, P, driest).problem if crystals else ""
        return Split(T, P, [(steam, zs[self._water]), *crystals], problem)

    def _without_vapour(self, P: float, spec: str, target: float, zs: list[float]) -> Split | None:
        state = self._equilibrium(zs, P, *to_brine_basis(spec, target, self._names, zs))
        if state.T > T_HIGH or (state.T >= T_LOW and sum(self._pressures_over(state)) > P * (1 + 1e-9)):
            return None
        return self._as_split(state, P, zs, f"with the specified {spec}")

    def _advice(self, error: PhaseError) -> str:
        return error.advice

    def _check_feed(self, T: float, zs: list[float]) -> None:
        if T > T_HIGH:
            raise OutOfRangeError(f"T = {T:g} K is above {T_HIGH:g} K, where the model ends.")

    def _check_split(self, split: Split) -> None:
        has_solids = any(isinstance(phase, BrineSolid) for phase, _ in split.phases)
        # The checks for a liquid allow for another model's higher boiling point.
        is_hot = (
            split.problem.endswith(TOO_HOT)
            and not has_solids
            and self.liquid.GibbsExcessModel.method != RECOMMENDED
        )
        if split.problem and not is_hot:
            raise OutOfRangeError(split.problem)
        if not has_solids and split.T > limits.T_MAX:
            super()._check_split(split)
        if has_solids and split.P > _P_WARNED:
            warn(
                f"At {split.P / 1e6:.3g} MPa the solids are those of 1 atm. In fact the melting point of ice "
                "falls by 0.074 K for each MPa."
            )

    def _raise_too_concentrated(self, T: float, zs: list[float]) -> NoReturn:
        feed = describe(self._solutes(zs))
        if self._can_dry(zs):
            raise OutOfRangeError(
                f"Only water evaporates from {feed}, so VF is at most {zs[self._water]:.6g}."
            )
        raise OutOfRangeError(
            f"Evaporating this much water from {feed} leaves a liquid that is more concentrated than the "
            "model's range, or a solid that it does not know."
        )

    def _raise_outside_temperatures(self, T: float, zs: list[float], what: str) -> NoReturn:
        raise OutOfRangeError(
            f"With the {what}, {describe(self._solutes(zs))} has no state with vapour between {T_LOW:g} and "
            f"{T_HIGH:g} K that the model covers."
        )
