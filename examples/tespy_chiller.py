"""A propane chiller and its brine loop in TESPy. It needs the tespy extra."""

from importlib.util import find_spec
from typing import Any

from tespy.components import Compressor, CycleCloser, HeatExchanger, Pipe, Pump, SimpleHeatExchanger, Valve
from tespy.connections import Connection
from tespy.networks import Network

from brine_thermo import Brine
from brine_thermo.adapters import tespy


def circuit(prefix: str, *steps: Any) -> list[Connection]:
    """The connections around a loop. Each step is a component, or a (component, side number) pair."""
    sides = [step if isinstance(step, tuple) else (step, 1) for step in steps]
    pairs = zip(sides, [*sides[1:], sides[0]])
    return [
        Connection(a, f"out{i}", b, f"in{j}", label=f"{prefix} after {a.label}") for (a, i), (b, j) in pairs
    ]


def chiller(coolant: dict[str, Any], T_supply: float = 253.15, T_return: float = 256.15) -> Network:
    """The chiller and its brine loop, in SI. `coolant` holds the keywords that define the brine."""
    evaporator, compressor = HeatExchanger("evaporator"), Compressor("compressor")
    condenser, load = SimpleHeatExchanger("condenser"), SimpleHeatExchanger("load")
    pump, pipe, valve = Pump("pump"), Pipe("pipe"), Valve("valve")
    propane = circuit("propane", (evaporator, 2), compressor, condenser, Valve("expansion"), CycleCloser("a"))
    brine = circuit("brine", CycleCloser("b"), pump, (evaporator, 1), pipe, load, valve)
    network = Network(iterinfo=False)
    network.add_conns(*propane, *brine)

    propane[0].set_attr(fluid={"R290": 1}, x=1, T=T_supply - 5)
    propane[2].set_attr(x=0, T=308.15)
    brine[0].set_attr(**coolant, p=2e5, T=T_return)
    brine[2].set_attr(T=T_supply)
    evaporator.set_attr(dp1=0.5e5, dp2=0)
    compressor.set_attr(eta_s=0.7)
    condenser.set_attr(dp=0)
    pump.set_attr(eta_s=0.7)
    pipe.set_attr(L=120, D=0.1, ks=4.5e-5, Q=0)
    load.set_attr(Q=100e3, dp=0.6e5)
    valve.set_attr(dp=0.2e5)
    return network


if __name__ == "__main__":
    brines = [Brine(CaCl2=0.25), Brine(NaCl=0.05, CaCl2=0.21), Brine(propylene_glycol=0.48)]
    pumps = {}
    print(f"{'100 kW at -20 °C':28}{'kg/s':>7}{'pump, W':>9}{'margin, K':>11}")
    for brine in brines:
        network = chiller(tespy.fluid(brine))
        network.solve("design")
        margin, pumps[str(brine)] = tespy.check(network), network.get_comp("pump").P.val
        flow = network.get_conn("brine after pump").m.val
        print(f"{brine!s:28}{flow:7.2f}{pumps[str(brine)]:9.0f}{margin:11.1f}")

    if find_spec("matplotlib"):
        from matplotlib.figure import Figure

        figure = Figure(figsize=(7, 3), layout="constrained")
        figure.subplots(subplot_kw={"xlabel": "pump power, W"}).barh(list(pumps), list(pumps.values()))
        figure.savefig("tespy_chiller.png")
