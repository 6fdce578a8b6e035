"""Converts a `Mixture` or `Stream` to use our models, and warns of attributes that are wrong for a brine."""

from __future__ import annotations

from contextlib import suppress
from typing import Any

from chemicals import normalize
from thermo import Mixture, Stream
from thermo.property_package import IdealCaloric

from ..brine import Brine, ingredients
from ..errors import BrineError, warn
from ..solutes import compatibility
from ..water import WATER_CAS
from . import patches
from .caloric import BrineCaloric
from .components import current_map, no_vapor_pressure, users_fits
from .liquid import P_REFERENCE, T_REFERENCE
from .properties import CLASSES, MAX_UNKNOWN_SHARE, warn_of_unknown
from .storing import mix_in

#: Attributes that thermo calculates from the pure components. They are not valid for a brine.
PURE_COMPONENT_ESTIMATES = (
    "sigma", "Tdew", "Pdew", "Tm", "Tc", "Pc", "Vc", "Zc", "omega", "rhoc", "rhocm", "Zl_STP",
    "H_reactive", "Hm_reactive", "S_reactive", "Sm_reactive", "G_reactive", "Gm_reactive", "energy_reactive",
)  # fmt: skip

#: Streams whose temperatures differ by less than this need no energy balance, K.
_SAME_T = 1e-3
_NOT_BALANCED = (
    "The sum of these streams was given the colder stream's temperature. The energy balance is "
    "solved only if the sum is a brine, and each stream is liquid brine, water or one solute."
)


class _WarningAttribute:
    """Descriptor for one of `PURE_COMPONENT_ESTIMATES`. It warns when the attribute is read on a brine."""

    def __init__(self, name: str) -> None:
        self.name = name

    def __get__(self, mixture: Any, _: type) -> Any:
        if mixture is None:
            return self
        stored = vars(mixture)
        value = stored[self.name] if self.name in stored else getattr(super(BrineMixture, mixture), self.name)
        # thermo reads some of these attributes in every flash, only to convert their units.
        if (
            value is not None
            and not patches.called_from("thermo.mixture", "flash_caloric")
            and mixture._brine() is not None
        ):
            warn(f"{self.name} is thermo's estimate from the pure components, and is not valid for a brine.")
        return value

    def __set__(self, mixture: Any, value: Any) -> None:
        vars(mixture)[self.name] = value


class BrineMixture:
    """Mixin that overrides `Mixture`, or a subclass of it, for a brine."""

    def _brine(self: Any) -> Brine | None:
        package = self.property_package
        return package.brine(self.zs) if isinstance(package, BrineCaloric) else None

    def set_property_package(self: Any, pkg: Any = None) -> None:
        # thermo passes on the package of another mixture, which may have other components.
        is_borrowed = isinstance(pkg, BrineCaloric) or (type(pkg) is IdealCaloric and pkg.N != len(self.CASs))
        super().set_property_package(None if is_borrowed else pkg)  # type: ignore[misc]
        if type(self.property_package) is IdealCaloric:
            self.property_package = BrineCaloric.from_stock(
                self.property_package, self.CASs, self.MWs, users_fits(self.CASs)
            )

    @property
    def speed_of_sound_l(self) -> None:
        """None, because the brine is treated as incompressible."""


for _name in PURE_COMPONENT_ESTIMATES:
    setattr(BrineMixture, _name, _WarningAttribute(_name))


def _is_brine(mixture: Any) -> bool:
    return isinstance(mixture, BrineMixture) and mixture._brine() is not None


def _energy(stream: Any, total: Any) -> float | None:
    """The enthalpy flow of a stream on the reference state of the brine `total`, W; None if it is not known.

    It is known for liquid brine, for water, and for one solute that is pure or concentrated.
    """
    if _is_brine(stream):
        return stream.energy if stream.phase == "l" else None
    present = {CAS: w for CAS, w in zip(stream.CASs, stream.ws) if w and CAS != WATER_CAS}
    solutes = [total.property_package.mapping.solutes.get(total.CASs.index(CAS)) for CAS in present]
    if "g" in (stream.phase or "") or len(solutes) > 1 or None in solutes:
        return None
    try:
        if solutes:
            enthalpy = ingredients.of_assay(solutes[0], sum(present.values()), stream.T).enthalpy
        else:
            enthalpy = float(Brine().enthalpy(stream.T, P=stream.P))
    except BrineError:
        return None
    zs = [dict(zip(stream.CASs, stream.zs)).get(CAS, 0.0) for CAS in total.CASs]
    return stream.n * total.property_package.molar_enthalpy(enthalpy, zs)


def _amounts(first: Any, second: Any) -> dict[str, float]:
    """The mole flow of each component in the sum of two streams, in the order that thermo gives them."""
    is_alike = set(first.CASs) == set(second.CASs)
    amounts = dict.fromkeys(first.CASs if is_alike else sorted({*first.CASs, *second.CASs}), 0.0)
    for CAS, n in (*zip(first.CASs, first.ns), *zip(second.CASs, second.ns)):
        amounts[CAS] += n
    return amounts


def _sum(first: Any, second: Any) -> Any:
    """The sum of two streams, with the heat of mixing if that is known."""
    amounts, P = _amounts(first, second), min(first.P, second.P)
    CASs, ns = list(amounts), list(amounts.values())
    # A Stream must be liquid when it is created, and the sum may be frozen at the temperature of either
    # inlet. So the outlet temperature is found with a Mixture first.
    trial = Mixture(CASs, zs=normalize(ns), T=T_REFERENCE, P=max(P, P_REFERENCE))
    convert_existing(trial)
    energies = [_energy(each, trial) for each in (first, second)] if _is_brine(trial) else [None]
    if None in energies:
        warn(_NOT_BALANCED)
        T = min(first.T, second.T)
    else:
        trial.flash_caloric(P=P, Hm=sum(energies) / sum(ns))  # type: ignore[arg-type]
        T = trial.T
    total = Stream(CASs, ns=ns, T=T, P=P)
    convert_existing(total)
    return total


def sum_if_ours(first: Any, second: Any) -> Any:
    """The sum of two of thermo's own streams, if it is of water or our solutes. None leaves it to thermo."""
    if not isinstance(second, Stream):
        return None
    mapping = current_map(list(amounts := _amounts(first, second)))
    if mapping.may_be_brine and mapping.present(list(amounts.values())):
        return _sum(first, second)
    if mapping.unknown or abs(first.T - second.T) <= _SAME_T:
        return None
    with suppress(BrineError):
        if not mapping.solutes and first.phase == second.phase == "l":
            water, P = Brine(), min(first.P, second.P)
            energy = sum(each.m * water.enthalpy(each.T, P=each.P) for each in (first, second))
            T = water.temperature(energy / (first.m + second.m), P=P)
            return Stream(list(amounts), ns=list(amounts.values()), T=T, P=P)
    warn(_NOT_BALANCED)
    return None


class BrineStream(BrineMixture):
    """Mixin that overrides `Stream` for a brine. Adding two streams conserves energy."""

    def set_extensive_properties(self: Any) -> None:
        # thermo's own method fails without H_reactive, which a brine does not have.
        known = hasattr(self, "m") and None not in (self.H, self.m)
        self.energy = self.H * self.m if known else None
        reactive = vars(self).get("H_reactive")
        self.energy_reactive = reactive * self.m if known and reactive is not None else None

    def __add__(self: Any, other: Any) -> Any:
        return _sum(self, other) if isinstance(other, Stream) else super().__add__(other)  # type: ignore[misc]

    def __sub__(self: Any, other: Any) -> Any:
        if isinstance(other, Stream) and abs(self.T - other.T) > _SAME_T:
            warn(
                "The difference of these streams keeps the first one's temperature, so energy is not "
                "conserved."
            )
        return super().__sub__(other)  # type: ignore[misc]

    def __radd__(self, other: Any) -> Any:
        return self + other if isinstance(other, Stream) else NotImplemented


def convert_new(mixture: Any) -> bool:
    """Give our models to a mixture that thermo is still building. Returns False if it is not a brine."""
    mapping, ws = current_map(mixture.CASs), mixture.ws
    if (
        not mapping.may_be_brine
        or mapping.unknown_share(ws) > MAX_UNKNOWN_SHARE
        or (mapping.unknown_share(ws) and not mapping.present(ws))
    ):
        return False
    if reason := compatibility.first_mixing_problem(mapping.present(ws)):
        warn(f"This mixture keeps thermo's own methods, which do not detect freezing. {reason}")
        return False
    warn_of_unknown(mapping, ws)
    for attribute, cls in CLASSES.items():
        setattr(mixture, attribute, cls.from_stock(getattr(mixture, attribute)))
    # Without a vapour pressure for every component, thermo's own flash fails.
    mixture.VaporPressures = [own if own.method else no_vapor_pressure() for own in mixture.VaporPressures]
    mix_in(mixture, BrineStream if isinstance(mixture, Stream) else BrineMixture)
    return True


def convert_existing(mixture: Mixture) -> None:
    """Give our models to a mixture that thermo has finished building, and flash it again."""
    if isinstance(mixture, BrineMixture) or not convert_new(mixture):
        return
    stock = mixture.property_package
    mixture.set_property_package(None if type(stock) is IdealCaloric else stock)
    if mixture.T is not None and mixture.P is not None:
        mixture.flash_caloric(T=mixture.T, P=mixture.P)
    if isinstance(mixture, Stream):
        mixture.set_extensive_flow(mixture.n)
        mixture.set_extensive_properties()
