"""A brine as a pandapipes fluid, and a `pipeflow` whose friction factor is also valid in laminar flow."""

from __future__ import annotations

import re
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from ..brine import Brine, ice, limits
from ..brine.access import require_single_brine
from ..errors import BrineError, warn, without_hints
from ..water import ATMOSPHERE, M_WATER, T0
from . import fluid_names, hosts, liquid_states

if TYPE_CHECKING:
    from pandapipes import Fluid

__all__ = ["check", "fluid", "pipeflow"]

#: Earlier releases do not accept our friction model, and silently use Nikuradse's instead.
_OLDEST = (0, 18)
_TABLES = ("density", "viscosity", "heat_capacity")
#: pandapipes requires these constants for a liquid too, but uses them only for gases.
_CONSTANTS = {"molar_mass": 1e3 * M_WATER, "compressibility": 1.0, "der_compressibility": 0.0}
#: The default of 10 iterations is too few for a network with both laminar and turbulent pipes.
_ITERATIONS = 100
_BAR = 1e5
_TEMPERATURE = re.compile(r"t_(\w+_)?k")


def _host() -> ModuleType:
    host = hosts.import_host("pandapipes", "pandapipes")
    if tuple(map(int, re.findall(r"\d+", host.__version__)[:2])) < _OLDEST:
        raise hosts.MissingHostError(
            f"This adapter needs pandapipes 0.18 or later, not {host.__version__}.",
            advice="Install this package's 'pandapipes' extra.",
        )
    return host


@without_hints()
def fluid(brine: Brine) -> Fluid:
    """A brine as property tables over its liquid range, for `create_empty_network(fluid=...)`.

    Parameters
    ----------
    brine : Brine
        The brine. Its chosen methods or fit are used.

    Returns
    -------
    pandapipes.Fluid
        It uses only pandapipes' own classes, so a saved net can be opened without this package.

    Examples
    --------
    >>> fluid(Brine(CaCl2=0.25)).name
    'CaCl2=0.25'
    """
    ice.refuse(require_single_brine(brine), "pandapipes")
    _host()
    from pandapipes.properties import fluids

    name, T = fluid_names.fluid_name(brine), liquid_states.temperatures(brine)
    tables = {each: fluids.FluidPropertyInterExtra(T, getattr(brine, each)(T)) for each in _TABLES}
    if not T[0] <= T0 <= T[-1]:
        warn(
            f"pandapipes converts a pump's mass flow to volume flow at 0 °C, where the density of {brine} is "
            "extrapolated."
        )
    made = fluids.Fluid(
        name, "liquid", **tables, **{key: fluids.FluidPropertyConstant(x) for key, x in _CONSTANTS.items()}
    )
    made.stored_brine = fluid_names.encode_brine(brine)
    return made


class _Friction:
    """The friction factor of `pipe.friction`, with the interface that pandapipes requires."""

    def compute_lambda_and_dlambda_dre(self, k_over_D: Any, re: Any) -> tuple[Any, Any]:
        from ..pipe.friction import darcy

        Re, step = np.maximum(re, 1e-6), 1e-6
        f = darcy(Re, k_over_D)
        return f, (darcy(Re * (1 + step), k_over_D) - f) / (step * Re)


def _brine_of(net: Any) -> Brine:
    stored = getattr(getattr(net, "fluid", None), "stored_brine", None)
    if stored is None:
        raise BrineError(
            "The argument 'net' must be a pandapipes net whose fluid is a brine.",
            advice="Make it with create_empty_network(fluid=pandapipes.fluid(brine)).",
        )
    return fluid_names.decode_brine(stored)


def pipeflow(net: Any, **options: Any) -> float:
    """Run pandapipes' `pipeflow` with our friction factor, and then `check` the results.

    Parameters
    ----------
    net : pandapipesNet
        A net whose fluid was made by `fluid`. The results are stored in it.
    **options
        Options of pandapipes' `pipeflow`. Only with `mode="bidirectional"` does the viscosity follow the
        calculated temperatures.

    Returns
    -------
    margin : float
        The smallest freezing margin, as `check` returns it, [K]

    Examples
    --------
    >>> import pandapipes as pp
    >>> net = pp.create_empty_network(fluid=fluid(Brine(CaCl2=0.25)))
    >>> a, b = pp.create_junctions(net, 2, pn_bar=3, tfluid_k=253.15)
    >>> _ = pp.create_ext_grid(net, a, p_bar=3, t_k=253.15), pp.create_sink(net, b, 1.0)
    >>> _ = pp.create_pipe_from_parameters(net, a, b, length_km=0.1, inner_diameter_mm=50)
    >>> round(pipeflow(net, mode="bidirectional"), 1)
    10.7
    """
    host = _host()
    _brine_of(net)
    if "friction_model" in options:
        raise BrineError(
            "friction_model cannot be given, because this pipeflow uses its own friction model.",
            advice="To use another model, call pandapipes' own pipeflow, and then call check.",
        )
    own_limits = any("iter" in name for name in (*options, *net.get("user_pf_options", ())))
    host.pipeflow(net, friction_model=_Friction(), **({} if own_limits else {"iter": _ITERATIONS}), **options)
    return check(net)


def check(net: Any) -> float:
    """Raise if the brine is frozen or out of range in the results. pandapipes itself extrapolates silently.

    Parameters
    ----------
    net : pandapipesNet
        A net that `pipeflow` has solved.

    Returns
    -------
    margin : float
        The smallest difference between a temperature in the net and that of the first solid. It warns if this
        margin is small, or if the brine would boil, [K]

    Examples
    --------
    >>> import pandapipes as pp
    >>> check(pp.create_empty_network(fluid=fluid(Brine(CaCl2=0.25))))
    Traceback (most recent call last):
    brine_thermo.errors.BrineError: The net has no converged results. Call check after pipeflow.
    """
    brine, states = _brine_of(net), []
    if not net.get("converged") or "res_junction" not in net:
        raise BrineError("The net has no converged results.", advice="Call check after pipeflow.")
    for name in (name for name in net if name.startswith("res_")):
        for column in filter(_TEMPERATURE.fullmatch, getattr(net[name], "columns", ())):
            T = net[name][column].dropna().astype(float)
            rows = (T.idxmin(), T.idxmax()) if len(T) else ()
            states += [(f"{name.removeprefix('res_')} {row}", float(T[row])) for row in rows]
    margin, junctions = (
        liquid_states.check_states(brine, states),
        net.res_junction.dropna(subset=["p_bar", "t_k"]),
    )
    boiling = limits.boils(
        brine, junctions.t_k.to_numpy(float), ATMOSPHERE + _BAR * junctions.p_bar.to_numpy(float)
    )
    for row in junctions.index[boiling][:1]:
        warn(
            f"At junction {row}, {brine} would boil: p_bar is {junctions.p_bar[row]:.3g}. Raise the pressure."
        )
    return margin
