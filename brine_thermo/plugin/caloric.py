"""The property package of a brine `Mixture`. It calculates the phase, enthalpy, entropy and bubble point."""

from __future__ import annotations

from contextlib import suppress
from functools import lru_cache
from typing import Any

import numpy as np
from chemicals import mixing_simple, ws_to_zs, zs_to_ws
from thermo import Chemical
from thermo.property_package import IdealCaloric

from ..brine import Brine, access, limits
from ..brine.unchecked import unchecked_caloric
from ..errors import BrineError, NotMeasuredError, OutOfRangeError, PhaseError, warn, without_hints
from ..solutes import Solute
from ..water import WATER, WATER_CAS
from .components import ComponentMap, component_map, is_volatile, no_vapor_pressure
from .flashers import flasher
from .handover import nearest_edge
from .liquid import P_REFERENCE, T_REFERENCE, offsets

_flasher = lru_cache(maxsize=16)(flasher)
#: The most iterations for a flash on H or S by thermo's own method, and their tolerance in K.
_ITERATIONS, _CONVERGED = 30, 1e-8


def _ideal_liquid(package: IdealCaloric, zs: list[float], T: float, P: float) -> np.ndarray:
    """The molar H and S of a liquid by thermo's ideal solution. This overwrites the package's state."""
    package.zs, package.xs, package.T, package.P, package.phase = zs, zs, T, P, "l"
    return np.array([package.enthalpy_Cpg_Hvap(), package.entropy_Cpg_Hvap()])


@lru_cache(maxsize=64)
def _shift(solute: Solute) -> np.ndarray:
    """The molar H and S to add for a non-volatile solute, to match thermo at 25 °C and half its `w_max`."""
    if is_volatile(solute) or not solute.built_in:
        return np.zeros(2)
    pure = [Chemical(CAS, autocalc=False) for CAS in (WATER_CAS, solute.CAS)]
    package = IdealCaloric(
        VaporPressures=[
            each.VaporPressure if each.VaporPressure.method else no_vapor_pressure() for each in pure
        ],
        HeatCapacityLiquids=[each.HeatCapacityLiquid for each in pure],
        HeatCapacityGases=[each.HeatCapacityGas for each in pure],
        EnthalpyVaporizations=[each.EnthalpyVaporization for each in pure],
        VolumeLiquids=[each.VolumeLiquid for each in pure],
        **{f"{name}s": [getattr(each, name) for each in pure] for name in ("Tm", "Tb", "Tc", "Pc")},
    )
    w, MWs = solute.w_max / 2, [each.MW for each in pure]
    zs = ws_to_zs([1 - w, w], MWs)
    package.flash_caloric(zs, T=T_REFERENCE, P=P_REFERENCE)
    if package.status is not True or None in (package.Hm, package.Sm):
        return np.zeros(2)
    per_kg = [
        unchecked_caloric(name, T_REFERENCE, P_REFERENCE, {solute: w}) for name in ("enthalpy", "entropy")
    ]
    ours = np.multiply(per_kg, mixing_simple(zs, MWs) / 1000) + np.dot(zs, [offsets(None), offsets(solute)])
    return (np.array([package.Hm, package.Sm]) - ours) / zs[1]


class BrineCaloric(IdealCaloric):
    """thermo's ideal property package, with our flash for a liquid brine and for brine with steam.

    A mixture that is too concentrated to be a brine uses thermo's own flash. So does a brine that we cannot
    flash, with a warning. Both flashes use one reference state, and thermo's is joined to ours at the edge of
    our range, so an energy balance can contain results of both.
    """

    CASs: tuple[str, ...]
    MWs: list[float]
    fits: str
    status: Any  # True after a successful flash, or else thermo's exception

    @classmethod
    def from_stock(cls, stock: IdealCaloric, CASs: list[str], MWs: list[float], fits: str) -> BrineCaloric:
        """A copy of thermo's own package, for these components and the users' fits in `fits`."""
        new = cls.__new__(cls)
        new.__dict__.update(vars(stock), CASs=tuple(CASs), MWs=MWs, fits=fits)
        return new

    @property
    def mapping(self) -> ComponentMap:
        return component_map(self.CASs, self.fits)

    def brine(self, zs: list[float]) -> Brine | None:
        """The `Brine` with these mole fractions, or None if the mixture is not a brine at any temperature."""
        try:
            brine = self.mapping.brine(zs_to_ws(zs, self.MWs))
        except OutOfRangeError:
            return None
        w = access.composition(brine)
        too_concentrated = all(solute.built_in for solute in w) and limits.share_of_range(w) > 1 + 1e-9
        return None if too_concentrated and not any(solute.charges for solute in w if w[solute]) else brine

    def _stock(self) -> IdealCaloric:
        """A copy of this package as thermo's own class, for the cases that we leave to thermo."""
        stock = IdealCaloric.__new__(IdealCaloric)
        vars(stock).update(vars(self))
        return stock

    def _to_flasher_basis(self, per_kg: Any, zs: list[float]) -> np.ndarray:
        """Convert a `Brine`'s enthalpy and entropy to molar values on the reference state of our flasher."""
        total = np.multiply(per_kg, mixing_simple(zs, self.MWs) / 1000)
        indices = {self.mapping.water[0]: None, **self.mapping.solutes}
        return total + sum(
            zs[i] * np.array(offsets(each)) for i, each in indices.items() if each is None or each.built_in
        )

    def _total_shift(self, zs: list[float]) -> np.ndarray:
        """The sum of the solutes' shifts in H and S, per mole of the mixture."""
        return sum(
            (zs[i] * _shift(solute) for i, solute in self.mapping.solutes.items() if zs[i]),
            np.zeros(2),
        )

    def _store_result(
        self, T: float, P: float, VF: float, phases: tuple[Any, Any], zs: list[float], HS: Any
    ) -> None:
        """Store the result of a flash in the attributes from which thermo reads it."""
        self.T, self.P, self.V_over_F, self.zs, self.status = T, P, VF, zs, True
        self.phase = "l" if VF == 0 else "g" if VF == 1 else "l/g"
        self.xs, self.ys = (None if VF == 1 else phases[0]), (None if VF == 0 else phases[1])
        self.Hm = self.Sm = self.Gm = None
        if HS is not None:
            self.Hm, self.Sm = (HS + self._total_shift(zs)).tolist()
            self.Gm = self.Hm - T * self.Sm

    def _flash_as_liquid(self, brine: Brine, zs: list[float], T: float, P: float) -> None:
        try:
            HS = self._to_flasher_basis([brine.enthalpy(T, P=P), brine.entropy(T, P=P)], zs)
        except (PhaseError, NotMeasuredError):  # reading a property later raises this error
            HS = None
        self._store_result(T, P, 0.0, (zs, None), zs, HS)

    def _flash_with_flasher(
        self, zs: list[float], Hm: float | None, Sm: float | None, **specs: float | None
    ) -> None:
        """Flash with `BrineFlash`, which also handles boiling, and store the result."""
        present = {i: solute for i, solute in self.mapping.solutes.items() if zs[i]} or self.mapping.solutes
        indices, (H_shift, S_shift) = [self.mapping.water[0], *present], self._total_shift(zs)
        known = sum(zs[i] for i in indices)
        specs |= {"H": None if Hm is None else Hm - H_shift, "S": None if Sm is None else Sm - S_shift}
        state = _flasher((WATER, *present.values())).flash(zs=[zs[i] / known for i in indices], **specs)

        def in_mixture_order(phase: Any) -> list[float] | None:
            return phase and [dict(zip(indices, phase.zs)).get(i, 0.0) for i in self.cmps]

        liquid = zs if state.VF == 0 else in_mixture_order(state.liquids and state.liquids[0])
        self._store_result(
            state.T,
            state.P,
            state.VF,
            (liquid, in_mixture_order(state.gas)),
            zs,
            np.array([state.H(), state.S()]),
        )

    @without_hints()
    def _flash_brine(self, brine: Brine, zs: list[float], T: Any, P: Any, VF: Any, Hm: Any, Sm: Any) -> None:
        """Flash with our models. A state that is known to be all liquid needs no flasher."""
        boils = access.has_property(brine, "vapor_pressure")
        if T is not None and P is not None and VF is None and Hm is None and Sm is None:
            try:
                boiling = boils and brine.vapor_pressure(T) > P * (1 + 1e-9)
            except PhaseError:
                boiling = False
            # The feed may be out of range while it boils to a more concentrated liquid that is in range.
            except OutOfRangeError:
                boiling = True
            if not boiling:
                return self._flash_as_liquid(brine, zs, T, P)
        elif not boils and P is not None and Hm is not None:
            zero = self._to_flasher_basis([0.0, 0.0], zs)[0]
            return self._flash_as_liquid(
                brine, zs, float(brine.temperature((Hm - zero) * 1000 / mixing_simple(zs, self.MWs), P=P)), P
            )
        return self._flash_with_flasher(zs, Hm, Sm, T=T, P=P, VF=VF)

    def flash_caloric(
        self, zs: list[float], T: Any = None, P: Any = None, VF: Any = None, Hm: Any = None, Sm: Any = None
    ) -> None:
        if (brine := self.brine(zs)) is not None:
            try:
                return self._flash_brine(brine, zs, T, P, VF, Hm, Sm)
            except BrineError as error:
                if isinstance(error, PhaseError) and T is None and VF is None:
                    raise  # no liquid state has the given enthalpy or entropy
                warn(f"Falling back to thermo's ideal solution for the phase, H and S. {error.reason}")
            self._flash_by_thermo(zs, T, P, VF, Hm, Sm)
            if self.status is not True:
                warn("thermo's own flash has failed too, so the phase, H and S are None.")
            return None
        return self._flash_concentrate(zs, T, P, VF, Hm, Sm)

    def _flash_concentrate(self, zs: list[float], T: Any, P: Any, VF: Any, Hm: Any, Sm: Any) -> None:
        """Flash a mixture that is too concentrated to be a brine. It warns if the mixture may boil."""
        self._flash_by_thermo(zs, T, P, VF, Hm, Sm)
        if self.status is not True or self.phase == "g" or not zs[self.mapping.water[0]]:
            return
        if VF == 0:  # thermo's liquid at our bubble point
            T, P = (T, self.Pbubble(T, zs)) if P is None else (self.Tbubble(P, zs), P)
            self.Hm, self.Sm = (_ideal_liquid(self._stock(), zs, T, P) + self._join(zs, T, P)).tolist()
            self.T, self.P, self.Gm = T, P, self.Hm - T * self.Sm
        elif self.phase != "l" or self.Pbubble(self.T, zs) > self.P * (1 + 1e-9):
            warn(
                "This mixture is too concentrated for our model, and is at or above its bubble point. Its "
                "vapour fraction is that of thermo's ideal solution, which may be far off."
            )

    def molar_enthalpy(self, per_kg: float, zs: list[float]) -> float:
        """Convert a `Brine`'s enthalpy to this package's molar enthalpy."""
        return float((self._to_flasher_basis([per_kg, 0.0], zs) + self._total_shift(zs))[0])

    def _join(self, zs: list[float], T: float, P: float) -> np.ndarray:
        """The molar H and S to add to thermo's liquid, so that it meets ours at the edge of our range."""
        edge = nearest_edge(self.mapping, zs_to_ws(zs, self.MWs), "enthalpy", T, P)
        if edge is None:
            return np.zeros(2)
        at_edge, w = ws_to_zs(edge.ws, self.MWs), access.composition(edge.brine)
        per_kg = [unchecked_caloric(name, edge.T, edge.P, w) for name in ("enthalpy", "entropy")]
        ours = self._to_flasher_basis(per_kg, at_edge) + self._total_shift(at_edge)
        return edge.weight * (ours - _ideal_liquid(self._stock(), at_edge, edge.T, edge.P))

    def _flash_by_thermo(self, zs: list[float], T: Any, P: Any, VF: Any, Hm: Any, Sm: Any) -> None:
        """Flash with thermo's ideal solution. The H and S of its liquid are joined to ours."""
        stock, join, T_last = self._stock(), np.zeros(2), 0.0
        for _ in range(1 if Hm is None and Sm is None else _ITERATIONS):
            specs = {
                name: None if x is None else x - each for name, x, each in zip(("Hm", "Sm"), (Hm, Sm), join)
            }
            stock.flash_caloric(zs, T=T, P=P, VF=VF, **specs)
            if stock.status is not True or stock.phase == "g" or None in (stock.Hm, stock.Sm):
                break
            join = (1 - (stock.V_over_F or 0.0)) * self._join(stock.xs, stock.T, stock.P)
            stock.Hm, stock.Sm = np.add(join, [stock.Hm, stock.Sm]).tolist()
            stock.Gm = stock.Hm - stock.T * stock.Sm
            if abs(stock.T - T_last) < _CONVERGED and (
                T is None or abs(stock.Sm - (Sm or stock.Sm)) < _CONVERGED
            ):
                break
            T_last = stock.T
        self.__dict__.update(vars(stock))

    def flash(self, zs: list[float], T: Any = None, P: Any = None, VF: Any = None) -> None:
        self.flash_caloric(zs, T=T, P=P, VF=VF)
        if self.status is not True:
            raise self.status

    def _bubble_point(self, zs: list[float], name: str, **state: float) -> float:
        """The brine's "boiling_point" or "vapor_pressure". If that fails, it warns and uses an estimate."""
        if (brine := self.brine(zs)) is not None:
            for extrapolate in (False, True):
                try:
                    with without_hints():
                        return getattr(brine, name)(**state, extrapolate=extrapolate)
                except PhaseError:
                    raise
                except BrineError as error:
                    instead = "Falling back to thermo's ideal solution" if extrapolate else "Extrapolating"
                    warn(f"{instead} for the bubble point. {error.reason}")

        def ideal(zs: list[float]) -> float:
            try:
                return getattr(self._stock(), "Tbubble" if "P" in state else "Pbubble")(zs=zs, **state)
            except Exception as error:  # thermo's solvers raise many kinds of error
                raise OutOfRangeError(
                    "The bubble point is outside our range, and thermo finds none."
                ) from error

        edge = nearest_edge(self.mapping, zs_to_ws(zs, self.MWs), "vapor_pressure", T_REFERENCE, P_REFERENCE)
        with suppress(BrineError):
            if edge and brine is None:
                flags = {"extrapolate": True} | ({"metastable": True} if "T" in state else {})
                ours = getattr(edge.brine, name)(**state, **flags)
                return ideal(zs) * (ours / ideal(ws_to_zs(edge.ws, self.MWs))) ** edge.water_ratio
        return ideal(zs)

    def Tbubble(self, P: float, zs: list[float]) -> float:
        return self._bubble_point(zs, "boiling_point", P=P)

    def Pbubble(self, T: float, zs: list[float]) -> float:
        return self._bubble_point(zs, "vapor_pressure", T=T)

    def Tdew(self, P: float, zs: list[float]) -> float:
        return self._stock().Tdew(P=P, zs=zs)

    def Pdew(self, T: float, zs: list[float]) -> float:
        return self._stock().Pdew(T=T, zs=zs)
