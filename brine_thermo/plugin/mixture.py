"""Converts a `Mixture` or `Stream` to use our models, and warns of attributes that are wrong for a brine."""

from __future__ import annotations

from typing import Any

from chemicals import normalize
from thermo import Mixture, Stream
from thermo.property_package import IdealCaloric

from ..brine import Brine
from ..errors import BrineError, warn
from ..solutes import compatibility
from ..water import WATER_CAS
from . import patches
from .caloric import BrineCaloric
from .components import current_map, no_vapor_pressure, users_fits
from .liquid import offsets
from .properties import CLASSES, MAX_UNKNOWN_SHARE, warn_of_unknown
from .storing import mix_in

#: Attributes that thermo calculates from the pure components. They are not valid for a brine.
PURE_COMPONENT_ESTIMATES = (
    "sigma", "Tdew", "Pdew", "Tm", "Tc", "Pc", "Vc", "Zc", "omega", "rhoc", "rhocm", "Zl_STP",
    "H_reactive", "Hm_reactive", "S_reactive", "Sm_reactive", "G_reactive", "Gm_reactive", "energy_reactive",
)  # fmt: skip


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
        super().set_property_package(None if isinstance(pkg, BrineCaloric) else pkg)  # type: ignore[misc]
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


def _liquid_energy(stream: Any) -> float | None:
    """The enthalpy flow of liquid brine or water on our reference state, W. It is None for other streams."""
    if stream.phase != "l":
        return None
    if _is_brine(stream):
        return stream.energy
    if any(z for CAS, z in zip(stream.CASs, stream.zs) if CAS != WATER_CAS):
        return None
    try:
        return stream.m * Brine().enthalpy(stream.T, P=stream.P) + stream.n * offsets(None)[0]
    except BrineError:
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
        if not isinstance(other, Stream):
            return super().__add__(other)  # type: ignore[misc]
        energies = [_liquid_energy(self), _liquid_energy(other)]
        amounts = dict.fromkeys([*self.CASs, *other.CASs], 0.0)
        for stream in (self, other):
            for CAS, n in zip(stream.CASs, stream.ns):
                amounts[CAS] += n
        CASs = self.CASs if set(self.CASs) == set(other.CASs) else sorted(amounts)
        ns, P = [amounts[CAS] for CAS in CASs], min(self.P, other.P)
        # A Stream must be liquid when it is created, and the sum may be frozen at the temperature of either
        # inlet. So the outlet temperature is found with a Mixture first.
        trial = Mixture(CASs, zs=normalize(ns), T=max(self.T, other.T), P=P)
        convert_existing(trial)
        if None in energies or not _is_brine(trial):
            warn(
                "The sum of these streams was given the colder stream's temperature. The energy balance is "
                "solved only for streams of liquid brine or water."
            )
            T = min(self.T, other.T)
        else:
            trial.flash_caloric(P=P, Hm=sum(energies) / sum(ns))  # type: ignore[arg-type]
            T = trial.T
        total = Stream(CASs, ns=ns, T=T, P=P)
        convert_existing(total)
        return total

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
