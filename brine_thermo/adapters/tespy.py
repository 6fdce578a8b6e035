"""A brine as a TESPy fluid. Import this module before `Network.from_json`."""

from __future__ import annotations

import math
import sys
from importlib import import_module
from importlib.abc import MetaPathFinder
from importlib.machinery import ModuleSpec
from importlib.util import find_spec
from types import ModuleType
from typing import Any

from ..brine import Brine, limits
from ..errors import BrineError, OutOfRangeError, PhaseError, prefix_errors
from . import common

__all__ = ["check", "fluid"]

#: TESPy holds a trial state about this near to the end of a fluid's range, K.
_AT_THE_END = 0.5
#: TESPy's `status` for a solution that has converged, within its bounds or not.
_CONVERGED = (0, 1)


def _engine() -> Any:
    common.import_host("tespy", "tespy")
    return import_module(f"{__package__}.tespy_engine").BrineWrapper


def fluid(brine: Brine) -> dict[str, Any]:
    """The keywords that make a brine the fluid of a TESPy connection, and so of its whole circuit.

    Parameters
    ----------
    brine : Brine
        With its own methods or fit, which an exported network keeps.

    Returns
    -------
    dict
        `fluid` and `fluid_engines`, for `Connection.set_attr`.

    Notes
    -----
    TESPy's solver tries frozen states, so the fluid answers for those too. Call `check` after solving.

    Examples
    --------
    >>> fluid(Brine(CaCl2=0.25))["fluid"]
    {'CaCl2=0.25': 1}
    """
    name, engine = common.fluid_name(brine), _engine()
    # An export drops a fluid's keywords, but keeps its back end.
    key = name if common.is_plain(brine) else f"{common.encode_brine(brine)}::{name}"
    engine(name, key.rpartition("::")[0] or None)  # so that an unfit brine is refused here, not in the solver
    return {"fluid": {key: 1}, "fluid_engines": {name: engine}}


def check(network: Any) -> float:
    """Refuse a solved network in which any of our brines is frozen, out of range or boiling.

    Parameters
    ----------
    network : tespy.networks.Network
        After `solve`, in design or off-design mode.

    Returns
    -------
    margin : float
        The least distance of a connection from its first solid; it warns if that is small, [K]

    Notes
    -----
    Only connections are seen. A chiller's wall is colder than its outlet: see `pipe.rate_chiller`.

    Examples
    --------
    >>> from tespy.networks import Network
    >>> check(Network())
    Traceback (most recent call last):
    brine_thermo.errors.BrineError: The network has not been solved. ...
    """
    engine = _engine()
    if not isinstance(network, common.import_host("tespy.networks", "tespy").Network):
        raise BrineError(f"This needs a TESPy Network, not {network!r:.60}.")
    if not hasattr(network, "status"):
        raise BrineError("The network has not been solved.", advice="Call check after solve.")
    found: dict[str, tuple[Any, list[tuple[str, float, float]]]] = {}
    for connection in network.conns["object"]:
        for name, wrapper in getattr(getattr(connection, "fluid", None), "wrapper", {}).items():
            share, place = connection.fluid.val.get(name, 0), f"connection {connection.label!r}"
            if not isinstance(wrapper, engine) or share < 1e-6:
                continue
            if share < 1 - 1e-6:
                raise BrineError(
                    f"At {place} TESPy blends {name} with another fluid by its own rule.",
                    advice="Give the blend as one Brine.",
                )
            P, h = connection.p.val_SI, connection.h.val_SI
            states = found.setdefault(name, (wrapper, []))[1]
            states += [(place, wrapper.T_ph(P, h), P)] if math.isfinite(P + h) else []
    if not found:
        raise BrineError(
            "The network has no brine of ours.",
            advice="Give one with connection.set_attr(**tespy.fluid(brine)).",
        )
    if network.status not in _CONVERGED or not all(states for _, states in found.values()):
        for wrapper, states in found.values():
            _explain(wrapper, states)
        raise BrineError(f"TESPy did not converge (status {network.status}), so its states mean nothing.")
    return min(_judge(wrapper.brine, states) for wrapper, states in found.values())


def _explain(wrapper: Any, states: list[tuple[str, float, float]]) -> None:
    """Raise if a solver that failed was held at an end of the brine's range."""
    for place, T, _ in sorted(states, key=lambda state: state[1]):
        stuck = f"TESPy did not converge: at {place}, {wrapper.brine} is held at {T:.2f} K"
        if T < wrapper._T_min + _AT_THE_END and wrapper.ends_in_solid:
            raise PhaseError(
                f"{stuck}, below which it is frozen or salted out.",
                advice="Run it warmer, or change its strength.",
                limit=wrapper._T_min,
            )
        if not wrapper._T_min + _AT_THE_END < T < wrapper._T_max - _AT_THE_END:
            raise OutOfRangeError(f"{stuck}, the end of its range.")


def _judge(brine: Brine, states: list[tuple[str, float, float]]) -> float:
    margin = common.check_states(brine, [(place, T) for place, T, _ in states])
    for place, T, P in states:
        with prefix_errors(f"At {place}"):
            limits.require_pressure(P)
            if limits.boils(brine, T, P):
                raise OutOfRangeError(
                    f"{brine} boils at {T:.2f} K and {P:.4g} Pa.", advice="Raise the pressure."
                )
    return margin


class _AfterImport(MetaPathFinder):
    """Registers our engine once TESPy is imported, since `Network.from_json` looks it up by name."""

    looking = False

    def find_spec(self, name: str, path: Any = None, target: Any = None) -> ModuleSpec | None:
        if name != "tespy" or self.looking:
            return None
        self.looking = True
        try:
            spec: Any = find_spec(name)
        finally:
            self.looking = False
        if spec is not None and spec.loader is not None:
            load = spec.loader.exec_module

            def load_and_register(module: ModuleType) -> None:
                load(module)
                import_module(f"{__package__}.tespy_engine")

            spec.loader.exec_module = load_and_register
        return spec


if sys.modules.get("tespy"):
    _engine()
else:
    sys.meta_path.insert(0, _AfterImport())
