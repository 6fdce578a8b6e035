"""A brine as a TESPy fluid. Import this module before `Network.from_json`."""

from __future__ import annotations

import math
from importlib import import_module
from typing import Any

from ..brine import Brine, ice, limits
from ..errors import BrineError, OutOfRangeError, PhaseError, prefix_errors
from . import fluid_names, hosts, liquid_states

__all__ = ["check", "fluid"]

#: TESPy limits its trial states to about this distance from the end of a fluid's range, K.
_END_DISTANCE = 0.5
#: The values of TESPy's `status` for a converged solution, whether or not it is within its bounds.
_CONVERGED = (0, 1)


def _engine() -> Any:
    hosts.import_host("tespy", "tespy")
    return import_module(f"{__package__}.tespy_engine").BrineWrapper


def fluid(brine: Brine) -> dict[str, Any]:
    """The keywords that make a brine the fluid of a TESPy connection, and therefore of its whole circuit.

    Parameters
    ----------
    brine : Brine
        The brine. Its chosen methods or fit are used, and are kept in an exported network.

    Returns
    -------
    dict
        `fluid` and `fluid_engines`, for `Connection.set_attr`.

    Notes
    -----
    TESPy's solver evaluates frozen states while it iterates, so the fluid does not reject them. Call `check`
    after solving.

    Examples
    --------
    >>> fluid(Brine(CaCl2=0.25))["fluid"]
    {'CaCl2=0.25': 1}
    """
    name, engine = fluid_names.fluid_name(brine), _engine()
    # An export omits a fluid's keywords but keeps its back end, so the brine is stored as the back end.
    key = name if fluid_names.is_plain(brine) else f"{fluid_names.encode_brine(brine)}::{name}"
    # Build a wrapper now, so that an unusable brine raises here and not inside the solver.
    engine(name, key.rpartition("::")[0] or None)
    return {"fluid": {key: 1}, "fluid_engines": {name: engine}}


def check(network: Any) -> float:
    """Raise if a brine is frozen, out of range or boiling at any connection of a solved network.

    Parameters
    ----------
    network : tespy.networks.Network
        A network that has been solved, in design or off-design mode.

    Returns
    -------
    margin : float
        The smallest difference between a connection's temperature and that of the first solid. It warns if
        this margin is small, [K]

    Notes
    -----
    Only connections are checked. A chiller's wall is colder than its outlet: see `pipe.rate_chiller`.

    Examples
    --------
    >>> from tespy.networks import Network
    >>> check(Network())
    Traceback (most recent call last):
    brine_thermo.errors.BrineError: The network has not been solved. ...
    """
    engine = _engine()
    if not isinstance(network, hosts.import_host("tespy.networks", "tespy").Network):
        raise BrineError(f"The argument 'network' must be a TESPy Network, not {network!r:.60}.")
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
                    f"At {place} TESPy blends {name} with another fluid by its own mixing rule, which is "
                    "not valid for a brine.",
                    advice="Give the blend as one Brine.",
                )
            P, h = connection.p.val_SI, connection.h.val_SI
            states = found.setdefault(name, (wrapper, []))[1]
            states += [(place, wrapper.T_ph(P, h), P)] if math.isfinite(P + h) else []
    if not found:
        raise BrineError(
            "The network has no brine from brine_thermo.",
            advice="Set one with connection.set_attr(**tespy.fluid(brine)).",
        )
    if network.status not in _CONVERGED or not all(states for _, states in found.values()):
        for wrapper, states in found.values():
            _raise_if_at_range_end(wrapper, states)
        raise BrineError(f"TESPy did not converge (status {network.status}), so its results are not valid.")
    return min(_check_connections(wrapper.brine, states) for wrapper, states in found.values())


def _raise_if_at_range_end(wrapper: Any, states: list[tuple[str, float, float]]) -> None:
    """After a failed solve, raise a specific error if the solver stopped at an end of the brine's range."""
    for place, T, _ in sorted(states, key=lambda state: state[1]):
        stuck = f"TESPy did not converge: at {place}, {wrapper.brine} stopped at {T:.2f} K"
        near_lowest = wrapper._low.T + (0.0 if ice.may_have(wrapper.brine) else _END_DISTANCE)
        if T <= near_lowest and wrapper.ends_in_solid:
            beyond = "too thick to pump" if ice.may_have(wrapper.brine) else "frozen"
            raise PhaseError(
                f"{stuck}, below which it is {beyond} or past saturation.",
                advice="Raise the temperature, or change the concentration.",
                limit=wrapper._low.T,
            )
        if not near_lowest < T < wrapper._T_max - _END_DISTANCE:
            raise OutOfRangeError(f"{stuck}, which is the end of its range.")


def _check_connections(brine: Brine, states: list[tuple[str, float, float]]) -> float:
    """Check each (place, T, P) of one brine, and return the smallest freezing margin."""
    margin = liquid_states.check_states(brine, [(place, T) for place, T, _ in states])
    for place, T, P in states:
        with prefix_errors(f"At {place}"):
            limits.require_pressure(P)
            if limits.boils(brine, T, P):
                raise OutOfRangeError(
                    f"{brine} boils at {T:.2f} K and {P:.4g} Pa.", advice="Raise the pressure."
                )
    return margin


# `Network.from_json` looks up our engine by name, so it must be registered as soon as TESPy is imported.
hosts.import_after("tespy", f"{__package__}.tespy_engine")
