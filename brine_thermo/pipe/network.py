"""Building a network of pipes, pumps and equipment."""

from __future__ import annotations

import copy
from collections.abc import Iterable, Sequence
from typing import Any

from ..brine import Brine
from ..brine.access import require_single_brine
from ..errors import BrineError, keeps_warnings, prefix_errors, unknown_name, without_hints
from ..spelling import close_matches
from .chiller import Plates, Tubes
from .design import changed_arguments
from .fittings import Fittings
from .links import upgrade_branch, upgrade_tank
from .loop_inputs import MAX_GRADIENT, MAX_VELOCITY
from .network_results import solve_layout
from .parts import (
    DP_MIN,
    Branch,
    CheckValve,
    Device,
    Evaporator,
    Layout,
    Part,
    Pipe,
    Pump,
    Tank,
    Tee,
    Valve,
    Vessel,
)
from .solution import Flow

MAX_BRANCHES = 200_000
#: Points of volume flow, m³/s, and another quantity.
Curve = Sequence[tuple[float, float]]


@keeps_warnings
def _make_part(brine: Brine, kind: type[Part], values: dict[str, Any]) -> Any:
    """A validated part, which keeps its own warnings. Any error names the part."""
    try:
        part = kind(**values)
        part.check_with(brine)
    except BrineError:
        # Entering the context only after an error saves time in networks with thousands of parts.
        with prefix_errors(f"In {values['name']!r:.60}"):
            raise
    return part


class Network:
    """Pipes, pumps and equipment that are connected at nodes. A node is created when a part first names it.

    Each method that adds a part returns the network. A flow from a part's `start` to its `end` is positive.

    Parameters
    ----------
    brine : Brine
        The liquid in the whole network.

    Examples
    --------
    >>> net = Network(Brine(CaCl2=0.25)).tank("tank", P=2e5, T=261.15)
    >>> net = net.pump("P1", "tank", "a", curve=[(0.0, 8.0), (0.03, 7.0), (0.06, 3.7)])
    >>> flow = net.pipe("main", "a", "tank", diameter=0.1, length=150).solve()
    >>> round(float(flow.links.mass_flow["main"]))
    20
    """

    def __init__(self, brine: Brine) -> None:
        self.brine = require_single_brine(brine)
        self._tanks: dict[str, Vessel] = {}
        self._links: dict[str, Branch] = {}
        self._tees: dict[str, Tee] = {}

    def __setstate__(self, state: dict[str, Any]) -> None:
        """Restore a pickled or copied network, and convert the parts of one that release 0.2.0 stored."""
        vars(self).update(state)
        self._tanks = {name: upgrade_tank(name, tank) for name, tank in state["_tanks"].items()}
        self._links = {name: upgrade_branch(part) for name, part in state["_links"].items()}
        self._tees = dict(state.get("_tees", {}))

    def _parts_like(self, kind: type[Part]) -> tuple[dict[str, Any], str]:
        """Where parts of this kind are kept, and what a message calls them."""
        if issubclass(kind, Branch):
            return self._links, "part"
        return (self._tees, "tee") if kind is Tee else (self._tanks, "tank or vessel")

    def _add(self, kind: type[Part], arguments: dict[str, Any]) -> Network:
        """Add a part. `arguments` are the local variables of the method that the user called."""
        arguments = {name: value for name, value in arguments.items() if name != "self"}
        part, (parts, noun) = _make_part(self.brine, kind, arguments), self._parts_like(kind)
        if part.name in parts:
            noun = noun if isinstance(part, Branch) else parts[part.name].method
            raise BrineError(
                f"The network already has a {noun} named {part.name!r}. Give each {noun} its own name."
            )
        if len(parts) >= MAX_BRANCHES:
            raise BrineError(
                f"{part.name!r} cannot be added, because a network is limited to {MAX_BRANCHES} parts."
            )
        parts[part.name] = part
        return self

    def _with_parts(self, parts: Iterable[Part]) -> Network:
        """A copy in which these parts take the place of those with the same names."""
        network = copy.copy(self)
        for part in parts:
            network._parts_like(type(part))[0][part.name] = part
        return network

    def tank(self, name: str, *, P: float, T: float, volume: float = 0.0) -> Network:
        """Add a tank, which fixes the pressure at a node and the temperature of the brine that leaves it.

        A tank is an inlet or an outlet. In a closed loop it would act as an unlimited chiller, so use
        `vessel`.

        Parameters
        ----------
        name : str
            Name of the node.
        P, T : float
            Absolute pressure and temperature, [Pa], [K]
        volume : float, optional
            The brine that it holds, [m³]

        Examples
        --------
        >>> net = Network(Brine(CaCl2=0.25)).tank("tank", P=2e5, T=261.15)
        """
        return self._add(Tank, locals())

    def vessel(self, name: str, *, P: float, T: float | None = None, volume: float = 0.0) -> Network:
        """Add a vessel, for expansion or as a buffer. It fixes the pressure, and passes no heat.

        Parameters
        ----------
        name : str
            Name of the node.
        P : float
            Absolute pressure, [Pa]
        T : float, optional
            The temperature of a loop that has nothing else to set it, [K]
        volume : float, optional
            The brine that it holds, [m³]

        Examples
        --------
        >>> net = Network(Brine(CaCl2=0.25)).vessel("buffer", P=2e5, volume=3)
        """
        return self._add(Vessel, locals())

    def tee(self, name: str, *, branch: str | None = None, diameter: float | None = None) -> Network:
        """Make a node a tee of 90°, whose losses depend on how the flow divides or joins there.

        Parameters
        ----------
        name : str
            Name of a node at which three parts meet, or two at the end of a header.
        branch : str, optional
            The part that leaves the run at a right angle. The default is the narrowest pipe.
        diameter : float, optional
            Bore of that leg. It is needed if the part is not a pipe, [m]

        Examples
        --------
        >>> net = Network(Brine()).tee("header 1", branch="floor 1")
        """
        return self._add(Tee, locals())

    def pipe(
        self,
        name: str,
        start: str,
        end: str,
        *,
        length: float,
        diameter: float | None = None,
        roughness: float | None = None,
        fittings: Fittings | None = None,
        K: float = 0.0,
        rise: float = 0.0,
        U: float | None = None,
        T_ambient: float | None = None,
        schedule: str | int | None = None,
        NPS: float | None = None,
        DN: float | None = None,
        outside: float | None = None,
        bores: Sequence[float] | None = None,
        exclude: Sequence[float] = (),
        max_velocity: float | None = MAX_VELOCITY,
        max_gradient: float | None = MAX_GRADIENT,
        group: str | None = None,
        material: str | None = None,
        wall: float | None = None,
        wall_conductivity: float | None = None,
        insulation: float | None = None,
        insulation_conductivity: float | None = None,
        h_outside: float | None = None,
        humidity: float | None = None,
    ) -> Network:
        """Add a pipe. Without a size, it gets the smallest one that is within the limits.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        length, diameter, fittings, K, rise
            As for `pressure_drop`. A check valve among the fittings stops reverse flow.
        schedule, NPS, DN, outside, bores, exclude, max_velocity, max_gradient, material, roughness
            As for `size_loop`.
        group : str, optional
            Pipes of the same group, such as the sections of a header, all get the same size.
        T_ambient : float, optional
            Temperature around the pipe, [K]
        U : float, optional
            Overall heat transfer coefficient, based on the inside area. Without it, the heat gain follows
            from the brine's film coefficient and the layers below, [W/(m² K)]
        wall, wall_conductivity : float, optional
            Thickness of the wall, if no schedule gives it, and its conductivity, if it is not that of the
            material, [m], [W/(m K)]
        insulation, insulation_conductivity : float, optional
            Thickness and conductivity of the insulation. The default conductivity is 0.035, [m], [W/(m K)]
        h_outside : float, optional
            Coefficient from the outer surface to `T_ambient`. The default of 9 is for still air, [W/(m² K)]
        humidity : float, optional
            Relative humidity of the air, from 0 to 1. With it, the result says whether the pipe sweats, [-]

        Examples
        --------
        >>> net = Network(Brine()).pipe("floor", "a", "b", diameter=0.025, length=120, U=25, T_ambient=288)
        >>> net = net.pipe("main", "b", "c", length=80, schedule="EN10220", insulation=0.019, T_ambient=298)
        """
        return self._add(Pipe, locals())

    def valve(
        self,
        name: str,
        start: str,
        end: str,
        *,
        mass_flow: float | None = None,
        volume_flow: float | None = None,
        duty: float | None = None,
        T_rise: float | None = None,
        dP_min: float = DP_MIN,
        Kv: float | None = None,
        Cv: float | None = None,
    ) -> Network:
        """Add a valve that holds a flow. The result has the Kv that it needs. A flow of 0 shuts it.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        mass_flow, volume_flow : float, optional
            The flow to hold, [kg/s], [m³/s]
        duty, T_rise : float, optional
            Instead, hold the flow that carries this heat as it warms by `T_rise` from the supply temperature,
            which is the network's lowest set point, [W], [K]
        dP_min : float, optional
            The least pressure drop with which the valve can control its flow, [Pa]. A valve with a fixed
            `Kv` or `Cv` does not use this value, unless `changed` later gives it a flow to hold.
        Kv, Cv : float, optional
            Instead of a flow, a fixed setting, as for `device`.

        Examples
        --------
        >>> net = Network(Brine()).valve("V1", "a", "b", mass_flow=2.0, dP_min=10e3)
        """
        return self._add(Valve, locals())

    def check_valve(
        self, name: str, start: str, end: str, *, Kv: float | None = None, Cv: float | None = None
    ) -> Network:
        """Add a check valve, which passes flow only from `start` to `end`.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        Kv, Cv : float, optional
            Flow coefficient of the open valve, as for `device`.

        Examples
        --------
        >>> net = Network(Brine()).check_valve("C1", "a", "b", Kv=60)
        """
        return self._add(CheckValve, locals())

    def device(
        self,
        name: str,
        start: str,
        end: str,
        *,
        Kv: float | None = None,
        heat: float | None = None,
        T_out: float | None = None,
        Cv: float | None = None,
        dP: float | None = None,
        at_flow: float | None = None,
        UA: float | None = None,
        T_ambient: float | None = None,
        volume: float = 0.0,
    ) -> Network:
        """Add a fixed resistance, a heat load or an ideal chiller.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        Kv, Cv : float, optional
            Flow coefficient: the flow of water at a pressure drop of 1 bar, or of 1 psi. 0 shuts the device.
            Without one, the device has no pressure drop, [m³/h], [US gal/min]
        dP, at_flow : float, optional
            Instead, the pressure drop at one mass flow of the brine. It varies with the square of the flow,
            [Pa], [kg/s]
        heat, T_out : float, optional
            The heat that the brine gains, or the temperature at which it leaves, [W], [K]
        UA, T_ambient : float, optional
            Instead, the conductance to something at a fixed temperature, such as a jacketed tank, [W/K], [K]
        volume : float, optional
            The brine that it holds, [m³]

        Examples
        --------
        >>> net = Network(Brine()).device("load", "a", "b", Kv=40, heat=50e3)
        """
        return self._add(Device, locals())

    def chiller(
        self,
        name: str,
        start: str,
        end: str,
        exchanger: Plates | Tubes,
        *,
        T_evaporation: float,
        h_refrigerant: float,
        T_out: float | None = None,
    ) -> Network:
        """Add a chiller whose duty and pressure drop follow from its geometry, as in `rate_chiller`.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        exchanger, T_evaporation, h_refrigerant
            As for `rate_chiller`.
        T_out : float, optional
            A set point. The chiller evaporates warmer to hold it, and there is a warning if it cannot, [K]

        Examples
        --------
        >>> tubes = Tubes(count=200, diameter=0.016, length=3, passes=4)
        >>> _ = Network(Brine(NaCl=0.2)).chiller("E", "a", "b", tubes, T_evaporation=263, h_refrigerant=3e3)
        """
        return self._add(Evaporator, locals())

    def pump(
        self,
        name: str,
        start: str,
        end: str,
        *,
        curve: Curve | None = None,
        speed: float = 1.0,
        efficiency: float | Curve = 0.7,
        NPSH_required: float | Curve = 0.0,
        rpm: float | None = None,
        duty: tuple[float, float] | None = None,
        mass_flow: float | None = None,
        volume_flow: float | None = None,
        dP: float | None = None,
        between: tuple[str, str] | None = None,
    ) -> Network:
        """Add a pump. With no curve, flow or dP, it gives the least head at which every valve holds its flow.

        Parameters
        ----------
        name, start, end : str
            Names of the part and of the nodes at its two ends.
        curve : list of (float, float), optional
            Points of volume flow and head with water, at full speed, [m³/s], [m]
        duty : (float, float), optional
            Instead, the best point with water, through which a typical curve is drawn, [m³/s], [m]
        speed : float, optional
            Speed relative to that of the curve, up to 2. At 0 the pump is stopped and passes no flow, [-]
        efficiency : float or list of (float, float), optional
            Hydraulic power divided by shaft power, with water. It may be a curve against the flow, [-]
        NPSH_required : float or list of (float, float), optional
            `solve` warns unless the NPSH available is above this. It may be a curve against the flow, [m]
        rpm : float, optional
            The speed of the curve. With it, flow, head and efficiency are corrected for viscosity, [1/min]
        mass_flow, volume_flow, dP : float, optional
            A flow or a pressure difference to hold. A pump with a curve holds it by its speed, [kg/s],
            [m³/s], [Pa]
        between : (str, str), optional
            The nodes between which `dP` is held, the higher pressure first. The default is across the pump.

        Examples
        --------
        >>> net = Network(Brine()).pump("P1", "a", "b", curve=[(0, 8.0), (0.03, 7.0), (0.06, 3.7)], speed=0.8)
        """
        return self._add(Pump, locals())

    def changed(self, name: str, **changes: Any) -> Network:
        """A copy of the network, with one part changed.

        Parameters
        ----------
        name : str
            The part, or else the tank, vessel or tee, of this name.
        **changes
            Arguments of the method that added it. One takes the place of any that it excludes, as a valve's
            `mass_flow` does of its `Kv`. None removes an argument.

        Returns
        -------
        Network

        Examples
        --------
        >>> net = Network(Brine()).tank("a", P=2e5, T=288).tank("b", P=1e5, T=288)
        >>> net = net.valve("V1", "a", "b", Kv=10)
        >>> round(float(net.changed("V1", mass_flow=1.0).solve().links.Kv["V1"]), 1)
        3.6
        """
        every = self._tees | self._tanks | self._links
        if not isinstance(name, str) or name not in every:
            raise unknown_name("part", name, close_matches(str(name), every) or list(every)[:20])
        with prefix_errors(f"In {name!r}"):
            arguments = changed_arguments(every[name], changes)
        return self._with_parts([_make_part(self.brine, type(every[name]), arguments)])

    @without_hints()
    def solve(self) -> Flow:
        """Find all flows, pressures, temperatures and missing sizes. An error names its part or node.

        Returns
        -------
        Flow

        Examples
        --------
        >>> net = Network(Brine()).tank("a", P=2e5, T=288.7).tank("b", P=1e5, T=288.7)
        >>> round(3.6 * float(net.device("valve", "a", "b", Kv=10).solve().links.mass_flow["valve"]), 1)
        10.0
        """
        tanks, branches = tuple(self._tanks.values()), tuple(self._links.values())
        flow = solve_layout(Layout(self.brine, tanks, branches, tuple(self._tees.values())), copy.copy(self))
        if from_parts := [message for part in (*tanks, *branches) for message in part.warnings]:
            object.__setattr__(flow, "warnings", (*from_parts, *flow.warnings))  # a Flow is frozen
        return flow
