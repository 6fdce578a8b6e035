"""Puts our property objects into thermo's: one object at a time, or every new one."""

from __future__ import annotations

from collections.abc import Callable, Collection, Iterable, Iterator, Sequence
from contextlib import contextmanager
from functools import wraps
from typing import Any, TypeVar

from thermo import ChemicalConstantsPackage, Mixture, PropertyCorrelationsPackage, Stream

from ..errors import BrineError
from ..water import WATER_CAS
from .components import CAS_of, Components, components_of, covered, users_fits, without_volatility
from .properties import CLASSES

_Target = TypeVar("_Target", bound=Any)


#: The chemical whose pure-component data stand in for those of a solute that thermo's database lacks.
_STAND_IN = "57-50-1"


def _components(CASs: Sequence[str]) -> Components:
    return covered(tuple(CASs), users_fits(CASs)).components


def _swap(target: Any, CASs: Sequence[str], keep: Collection[str] = ()) -> None:
    """Exchange the property objects of a brine, and leave any other mixture alone."""
    components = _components(CASs)
    if not components:
        return
    for attribute, cls in CLASSES.items():
        stock = getattr(target, attribute)
        if stock is None:  # a package built with skip_missing
            stock = cls(CASs=list(CASs), MWs=target.constants.MWs)
        if f"{attribute}Obj" not in keep:
            setattr(target, attribute, stock if isinstance(stock, cls) else cls.from_stock(stock))
    if isinstance(target, Mixture):
        target.VaporPressures = without_volatility(components, target.VaporPressures)


def attach(obj: _Target) -> _Target:
    """Give one `Mixture`, `Stream` or `PropertyCorrelationsPackage` our methods. Nothing else changes.

    Parameters
    ----------
    obj : Mixture, Stream or PropertyCorrelationsPackage
        One that is not a brine of ours is left as it was.

    Returns
    -------
    obj
        The same object.

    Examples
    --------
    >>> mixture = attach(Mixture(["water", "sodium chloride"], ws=[0.8, 0.2], T=263.15))
    >>> round(mixture.rho), mixture.VolumeLiquidMixture.method
    (1160, 'brine_thermo')
    """
    target: Any = obj
    if isinstance(target, PropertyCorrelationsPackage):
        _swap(target, target.constants.CASs)
    elif not isinstance(target, Mixture):
        raise BrineError(
            f"attach takes a Mixture, a Stream or a PropertyCorrelationsPackage, not {obj!r:.60}."
        )
    elif _components(target.CASs):
        _swap(target, target.CASs)
        # Flash again: thermo's first attempt may have failed for want of a vapour pressure.
        target.property_package.VaporPressures = target.VaporPressures
        if target.T is not None and target.P is not None and getattr(target, "phase", None) is None:
            target.flash_caloric(T=target.T, P=target.P)
        if isinstance(target, Stream):
            target.set_extensive_flow(target.n)
            target.set_extensive_properties()
    return obj


# What thermo had in place of each hook that is installed.
_originals: dict[tuple[Any, str], Callable[..., None]] = {}


def _hook(cls: Any, name: str, after: Callable[[Any, dict[str, Any]], None]) -> None:
    if (cls, name) in _originals:
        return
    original = _originals[cls, name] = getattr(cls, name)

    @wraps(original)
    def hooked(self: Any, *args: Any, **kwargs: Any) -> None:
        original(self, *args, **kwargs)
        after(self, kwargs)

    setattr(cls, name, hooked)


def register() -> None:
    """Give our methods to every `Mixture`, `Stream` and `PropertyCorrelationsPackage` made from now on.

    A mixture is ours if it holds water and only solutes that we know, users' registered fits included.
    Out of range it falls back on thermo's own method with a warning; frozen, it raises `PhaseError`.

    Examples
    --------
    >>> register()
    >>> round(Mixture(["water", "calcium chloride"], ws=[0.75, 0.25], T=253.15).k, 2)
    0.51
    >>> unregister()
    """
    _hook(Mixture, "set_TP_sources", lambda mixture, _: _swap(mixture, mixture.CASs))
    _hook(
        PropertyCorrelationsPackage,
        "__init__",
        lambda package, given: _swap(
            package, package.constants.CASs, [k for k in given if given[k] is not None]
        ),
    )


def unregister() -> None:
    """Undo `register`. Objects made in between keep our methods.

    Examples
    --------
    >>> unregister()
    >>> Mixture(["water", "sodium chloride"], ws=[0.8, 0.2]).ViscosityLiquidMixture.method
    'Laliberte'
    """
    while _originals:
        (cls, name), original = _originals.popitem()
        setattr(cls, name, original)


@contextmanager
def registered() -> Iterator[None]:
    """`register` for the length of a `with` block.

    Examples
    --------
    >>> with registered():
    ...     Mixture(["water", "sodium chloride"], ws=[0.8, 0.2]).ViscosityLiquidMixture.method
    'brine_thermo'
    """
    already = bool(_originals)
    register()
    try:
        yield
    finally:
        if not already:
            unregister()


def property_package(
    components: Iterable[Any],
) -> tuple[ChemicalConstantsPackage, PropertyCorrelationsPackage]:
    """thermo's constants and correlations for a brine, with our methods attached.

    Parameters
    ----------
    components : list of str
        "water" and the solutes, in the order in which mass or mole fractions will be given.

    Returns
    -------
    constants : ChemicalConstantsPackage
    correlations : PropertyCorrelationsPackage

    Notes
    -----
    This is the way in for a solute that thermo's database lacks, such as "skim_milk" or a registered
    fit. Its pure-component data are placeholders, as is any missing critical pressure or acentric factor.

    Examples
    --------
    >>> constants, correlations = property_package(["water", "skim_milk"])
    >>> round(correlations.ViscosityLiquidMixture(T=300.0, P=1e5, ws=[0.9, 0.1]), 4)
    0.0015
    """
    ours = components_of(components)
    listed = [WATER_CAS if each is None else CAS_of(each) for each in ours]
    found = ChemicalConstantsPackage.constants_from_IDs([CAS or _STAND_IN for CAS in listed])
    pure = PropertyCorrelationsPackage(found)
    constants = found.with_new_constants(
        CASs=[CAS or str(each) for each, CAS in zip(ours, listed)],
        names=[
            theirs if CAS or each is None else next(iter(each.aliases), each.name)
            for each, CAS, theirs in zip(ours, listed, found.names)
        ],
        Pcs=[1e7 if Pc is None else Pc for Pc in found.Pcs],
        omegas=[0.5 if omega is None else omega for omega in found.omegas],
    )
    objects = {key: getattr(pure, key) for key in PropertyCorrelationsPackage.pure_correlations}
    objects["VaporPressures"] = without_volatility(ours, pure.VaporPressures)
    return constants, attach(PropertyCorrelationsPackage(constants, **objects))
