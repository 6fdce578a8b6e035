"""A glycol main in pandapipes, with its friction factor and with ours. This needs the pandapipes extra."""

from importlib.util import find_spec

import pandapipes as pp

from brine_thermo import Brine
from brine_thermo.adapters import pandapipes

T, FLOWS = 258.15, (0.25, 0.5, 1.0, 2.0, 4.0)

net = pp.create_empty_network(fluid=pandapipes.fluid(Brine(propylene_glycol=0.42)))
start, end = pp.create_junctions(net, 2, pn_bar=5, tfluid_k=T)
pp.create_ext_grid(net, start, p_bar=5, t_k=T)
pp.create_pipe_from_parameters(net, start, end, length_km=0.1, inner_diameter_mm=50, k_mm=0.045)
sink = pp.create_sink(net, end, FLOWS[0])


def loss() -> float:
    """The pressure drop in the pipe, kPa."""
    return 100 * (net.res_junction.p_bar[start] - net.res_junction.p_bar[end])


ours, theirs = [], []
print(f"100 m of 50 mm pipe at -15 °C\n{'kg/s':>6}{'Re':>7}{'ours, kPa':>11}{'colebrook':>11}")
for flow in FLOWS:
    net.sink.loc[sink, "mdot_kg_per_s"] = flow
    pp.pipeflow(net, friction_model="colebrook", iter=100)
    theirs.append(loss())
    margin = pandapipes.pipeflow(net)
    ours.append(loss())
    print(f"{flow:6.2f}{net.res_pipe.reynolds[0]:7.0f}{ours[-1]:11.1f}{theirs[-1]:11.1f}")
print(f"The margin to the first solid is {margin:.1f} K.")

if find_spec("matplotlib"):
    from matplotlib.figure import Figure

    figure = Figure(layout="constrained")
    axes = figure.subplots(subplot_kw={"xlabel": "mass flow, kg/s", "ylabel": "pressure drop, kPa"})
    axes.plot(FLOWS, ours, "o-", label="ours")
    axes.plot(FLOWS, theirs, "s--", label="colebrook")
    axes.legend()
    figure.savefig("pandapipes_main.png")
