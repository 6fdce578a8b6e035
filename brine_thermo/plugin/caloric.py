"""The flashes of a brine `Mixture`: phase, enthalpy, entropy and bubble point."""

from __future__ import annotations

from functools import lru_cache
from typing import Any

import numpy as np
from chemicals import mixing_simple, zs_to_ws
from thermo.property_package import IdealCaloric

from ..brine import Brine, access, limits
from ..brine.unchecked import unchecked_caloric
from ..errors import BrineError, NotMeasuredError, OutOfRangeError, PhaseError, warn, without_hints
from ..solutes import Solute
from ..water import WATER
from .components import ComponentMap, component_map, is_volatile
from .flash import flasher
from .liquid import P_REFERENCE, T_REFERENCE, offsets

_flasher = lru_cache(maxsize=16)(flasher)
#: For each solute that stays behind, what a mole adds to meet thermo's own enthalpy and entropy.
_shifts: dict[tuple[str, float], np.ndarray] = {}


class BrineCaloric(IdealCaloric):
    """thermo's ideal package, which gives way to ours for a liquid brine and for steam over one.

    A mixture that is too strong to be a brine is thermo's own. A brine that we cannot flash is too, with a
    warning. Both are on one reference, so that an energy balance can pass from the one to the other.
    """

    CASs: tuple[str, ...]
    MWs: list[float]
    fits: str
    status: Any  # True, or thermo's error

    @classmethod
    def from_stock(cls, stock: IdealCaloric, CASs: list[str], MWs: list[float], fits: str) -> BrineCaloric:
        new = cls.__new__(cls)
        new.__dict__.update(vars(stock), CASs=tuple(CASs), MWs=MWs, fits=fits)
        return new

    @property
    def makeup(self) -> ComponentMap:
        return component_map(self.CASs, self.fits)

    def brine(self, zs: list[float]) -> Brine | None:
        """None for a mixture that is no brine at any temperature."""
        try:
            brine = self.makeup.brine(zs_to_ws(zs, self.MWs))
        except OutOfRangeError:
            return None
        w = access.composition(brine)
        too_strong = all(solute.built_in for solute in w) and limits.share_of_range(w) > 1 + 1e-9
        return None if too_strong and not any(solute.charges for solute in w if w[solute]) else brine

    def _stock(self) -> IdealCaloric:
        stock = IdealCaloric.__new__(IdealCaloric)
        vars(stock).update(vars(self))
        return stock

    def _shift(self, index: int, solute: Solute) -> np.ndarray:
        """Chosen so that we meet thermo at 25 °C, half-way up the solute's range."""
        key = self.CASs[index], solute.w_max
        if is_volatile(solute):
            return np.zeros(2)
        if key not in _shifts:
            share = (
                solute.w_max / 2 / self.MWs[index] / ((1 - solute.w_max / 2) / self.MWs[self.makeup.water[0]])
            )
            zs = [share * (i == index) + (i in self.makeup.water) for i in self.cmps]
            zs, stock = [z / (1 + share) for z in zs], self._stock()
            stock.flash_caloric(zs, T=T_REFERENCE, P=P_REFERENCE)
            _shifts[key] = np.zeros(2)
            if solute.built_in and stock.status is True and None not in (stock.Hm, stock.Sm):
                w = {solute: solute.w_max / 2}
                ours = [unchecked_caloric(p, T_REFERENCE, P_REFERENCE, w) for p in ("enthalpy", "entropy")]
                _shifts[key] = (np.array([stock.Hm, stock.Sm]) - self._on_flasher(ours, zs)) / zs[index]
        return _shifts[key]

    def _on_flasher(self, per_kg: Any, zs: list[float]) -> np.ndarray:
        """A `Brine`'s enthalpy and entropy, per mole and on the reference of our flasher."""
        total = np.multiply(per_kg, mixing_simple(zs, self.MWs) / 1000)
        places = {self.makeup.water[0]: None, **self.makeup.solutes}
        return total + sum(
            zs[i] * np.array(offsets(each)) for i, each in places.items() if each is None or each.built_in
        )

    def _shifted(self, zs: list[float]) -> np.ndarray:
        return sum(
            (zs[i] * self._shift(i, solute) for i, solute in self.makeup.solutes.items() if zs[i]),
            np.zeros(2),
        )

    def _take(self, T: float, P: float, VF: float, phases: tuple[Any, Any], zs: list[float], HS: Any) -> None:
        self.T, self.P, self.V_over_F, self.zs, self.status = T, P, VF, zs, True
        self.phase = "l" if VF == 0 else "g" if VF == 1 else "l/g"
        self.xs, self.ys = (None if VF == 1 else phases[0]), (None if VF == 0 else phases[1])
        self.Hm = self.Sm = self.Gm = None
        if HS is not None:
            self.Hm, self.Sm = (HS + self._shifted(zs)).tolist()
            self.Gm = self.Hm - T * self.Sm

    def _as_liquid(self, brine: Brine, zs: list[float], T: float, P: float) -> None:
        try:
            HS = self._on_flasher([brine.enthalpy(T, P=P), brine.entropy(T, P=P)], zs)
        except (PhaseError, NotMeasuredError):  # its properties will say why when they are read
            HS = None
        self._take(T, P, 0.0, (zs, None), zs, HS)

    def _by_flasher(self, zs: list[float], Hm: float | None, Sm: float | None, **specs: float | None) -> None:
        present = {i: solute for i, solute in self.makeup.solutes.items() if zs[i]} or self.makeup.solutes
        places, (H_shift, S_shift) = [self.makeup.water[0], *present], self._shifted(zs)
        known = sum(zs[i] for i in places)
        specs |= {"H": None if Hm is None else Hm - H_shift, "S": None if Sm is None else Sm - S_shift}
        state = _flasher((WATER, *present.values())).flash(zs=[zs[i] / known for i in places], **specs)

        def in_our_order(phase: Any) -> list[float] | None:
            return phase and [dict(zip(places, phase.zs)).get(i, 0.0) for i in self.cmps]

        liquid = zs if state.VF == 0 else in_our_order(state.liquids and state.liquids[0])
        self._take(
            state.T,
            state.P,
            state.VF,
            (liquid, in_our_order(state.gas)),
            zs,
            np.array([state.H(), state.S()]),
        )

    @without_hints()
    def _ours(self, brine: Brine, zs: list[float], T: Any, P: Any, VF: Any, Hm: Any, Sm: Any) -> None:
        boils = access.has_property(brine, "vapor_pressure")
        if T is not None and P is not None and VF is None and Hm is None and Sm is None:
            try:
                boiling = boils and brine.vapor_pressure(T) > P * (1 + 1e-9)
            except PhaseError:
                boiling = False
            except OutOfRangeError:  # it may be a boiling brine, whose stronger liquid is in range
                boiling = True
            if not boiling:
                return self._as_liquid(brine, zs, T, P)
        elif not boils and P is not None and Hm is not None:
            zero = self._on_flasher([0.0, 0.0], zs)[0]
            return self._as_liquid(
                brine, zs, float(brine.temperature((Hm - zero) * 1000 / mixing_simple(zs, self.MWs), P=P)), P
            )
        return self._by_flasher(zs, Hm, Sm, T=T, P=P, VF=VF)

    def flash_caloric(
        self, zs: list[float], T: Any = None, P: Any = None, VF: Any = None, Hm: Any = None, Sm: Any = None
    ) -> None:
        if (brine := self.brine(zs)) is not None:
            try:
                return self._ours(brine, zs, T, P, VF, Hm, Sm)
            except BrineError as error:
                if isinstance(error, PhaseError) and T is None and VF is None:
                    raise  # an enthalpy or entropy that no liquid has
                warn(f"Falling back to thermo's ideal solution for the phase, H and S. {error.reason}")
        stock = self._stock()
        stock.flash_caloric(zs, T=T, P=P, VF=VF, Hm=Hm, Sm=Sm)
        return self.__dict__.update(vars(stock))

    def flash(self, zs: list[float], T: Any = None, P: Any = None, VF: Any = None) -> None:
        self.flash_caloric(zs, T=T, P=P, VF=VF)
        if self.status is not True:
            raise self.status

    def _bubble(self, zs: list[float], name: str, **state: float) -> float:
        """The brine's own "boiling_point" or "vapor_pressure", which need no liquid properties."""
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
        return (
            self._stock().Tbubble(zs=zs, **state) if "P" in state else self._stock().Pbubble(zs=zs, **state)
        )

    def Tbubble(self, P: float, zs: list[float]) -> float:
        return self._bubble(zs, "boiling_point", P=P)

    def Pbubble(self, T: float, zs: list[float]) -> float:
        return self._bubble(zs, "vapor_pressure", T=T)

    def Tdew(self, P: float, zs: list[float]) -> float:
        return self._stock().Tdew(P=P, zs=zs)

    def Pdew(self, T: float, zs: list[float]) -> float:
        return self._stock().Pdew(T=T, zs=zs)
