"""A brine as a pandapipes fluid, and a `pipeflow` that is right in laminar flow."""

from __future__ import annotations

import re
from types import ModuleType
from typing import TYPE_CHECKING, Any

import numpy as np

from ..brine import Brine, limits
from ..errors import BrineError, warn, without_hints
from ..water import ATMOSPHERE, M_WATER, T0
from . import common

if TYPE_CHECKING:
    from pandapipes import Fluid

__all__ = ["check", "fluid", "pipeflow"]

#: Earlier releases take our friction model for an unknown name, and use Nikuradse's without a word.
_OLDEST = (0, 18)
_TABLES = ("density", "viscosity", "heat_capacity")
#: It wants these of a liquid too, and uses them for gases only.
_CONSTANTS = {"molar_mass": 1e3 * M_WATER, "compressibility": 1.0, "der_compressibility": 0.0}
#: Its own limit of 10 is too few for a network with laminar and turbulent pipes.
_ITERATIONS = 100
_BAR = 1e5
_TEMPERATURE = re.compile(r"t_(\w+_)?k")


def _host() -> ModuleType:
    host = common.import_host("pandapipes", "pandapipes")
    if tuple(map(int, re.findall(r"\d+", host.__version__)[:2])) < _OLDEST:
        raise common.MissingHostError(
            f"This needs pandapipes 0.18 or later, not {host.__version__}.",
            advice="Install this package's 'pandapipes' extra.",
        )
    return host


@without_hints()
def fluid(brine: Brine) -> Fluid:
    """A brine as tables over the span in which it is liquid, for `create_empty_network(fluid=...)`.

    Parameters
    ----------
    brine : Brine
        With its own methods or fit.

    Returns
    -------
    pandapipes.Fluid
        Of pandapipes' own classes, so a saved net opens without this package.

    Examples
    --------
    >>> fluid(Brine(CaCl2=0.25)).name
    'CaCl2=0.25'
    """
    _host()
    from pandapipes.properties import fluids

    name, T = common.fluid_name(brine), common.temperatures(brine)
    tables = {each: fluids.FluidPropertyInterExtra(T, getattr(brine, each)(T)) for each in _TABLES}
    if not T[0] <= T0 <= T[-1]:
        warn(
            f"pandapipes turns a pump's flow into volume at 0 °C, where the density of {brine} is "
            "extrapolated."
        )
    made = fluids.Fluid(
        name, "liquid", **tables, **{key: fluids.FluidPropertyConstant(x) for key, x in _CONSTANTS.items()}
    )
    made.stored_brine = common.encode_brine(brine)
    return made


class _Friction:
    """The rule of `pipe`, as pandapipes asks for it."""

    def compute_lambda_and_dlambda_dre(self, k_over_D: Any, re: Any) -> tuple[Any, Any]:
        from ..pipe.friction import darcy

        Re, step = np.maximum(re, 1e-6), 1e-6
        f = darcy(Re, k_over_D)
        return f, (darcy(Re * (1 + step), k_over_D) - f) / (step * Re)


def _brine_of(net: Any) -> Brine:
    stored = getattr(getattr(net, "fluid", None), "stored_brine", None)
    if stored is None:
        raise BrineError(
            "This needs a net whose fluid is a brine.",
            advice="Make it with create_empty_network(fluid=pandapipes.fluid(brine)).",
        )
    return common.decode_brine(stored)


def pipeflow(net: Any, **options: Any) -> float:
    """Run pandapipes' `pipeflow` on our friction, which holds in laminar flow too, and then `check`.

    Parameters
    ----------
    net : pandapipesNet
        Whose fluid came from `fluid`. It gains the results.
    **options
        Those of pandapipes. Only `mode="bidirectional"` feeds temperatures back into the viscosity.

    Returns
    -------
    margin : float
        As from `check`, [K]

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
            "This pipeflow brings its own friction model.",
            advice="For another, call pandapipes' own, and then check.",
        )
    own_limits = any("iter" in name for name in (*options, *net.get("user_pf_options", ())))
    host.pipeflow(net, friction_model=_Friction(), **({} if own_limits else {"iter": _ITERATIONS}), **options)
    return check(net)


def check(net: Any) -> float:
    """Refuse results in which the brine is frozen or out of range, where pandapipes extrapolates in silence.

    Parameters
    ----------
    net : pandapipesNet
        After a `pipeflow`.

    Returns
    -------
    margin : float
        The least distance from the first solid. It warns if that is small, or if the brine would boil, [K]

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
    margin, junctions = common.check_states(brine, states), net.res_junction.dropna(subset=["p_bar", "t_k"])
    boiling = limits.boils(
        brine, junctions.t_k.to_numpy(float), ATMOSPHERE + _BAR * junctions.p_bar.to_numpy(float)
    )
    for row in junctions.index[boiling][:1]:
        warn(
            f"At junction {row}, {brine} would boil: p_bar is {junctions.p_bar[row]:.3g}. Raise the pressure."
        )
    return margin
