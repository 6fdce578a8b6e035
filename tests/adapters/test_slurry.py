"""Ice slurry in other simulators, and on the command line."""

import json
import shlex

import pytest
from click.testing import CliRunner

from brine_thermo import Brine, BrineError, OutOfRangeError
from brine_thermo.adapters import coolprop, energyplus, pandapipes, tespy
from brine_thermo.cli import main

ICY = Brine(NaCl=0.05).with_ice()
SLURRY = ICY.slurry(ice_fraction=0.2)


def melted(heat, icy=ICY, T=SLURRY.T):
    from tespy.components import Pump, SimpleHeatExchanger, Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    pump, load = Pump("pump", eta_s=0.7, pr=2), SimpleHeatExchanger("load", dp=0, Q=heat)
    inlet = Connection(Source("a"), "out1", pump, "in1", m=2, p=1e5, T=T, **tespy.fluid(icy))
    outlet, network = Connection(load, "out1", Sink("b"), "in1", label="out"), Network(iterinfo=False)
    network.add_conns(inlet, Connection(pump, "out1", load, "in1"), outlet)
    network.solve("design")
    return network, pump.P.val_SI, outlet.T.val_SI


@pytest.mark.parametrize("heat", [5e4, 2e5])
def test_tespy_melts_a_slurry(heat):
    network, power, T = melted(heat)
    assert power == pytest.approx(2 * 1e5 / SLURRY.rho / 0.7, rel=0.02)
    assert 2 * (ICY.enthalpy(T, P=2e5) - SLURRY.enthalpy) == pytest.approx(heat + power, rel=1e-4)
    assert tespy.check(network) == pytest.approx(17.3, abs=0.1)
    again = type(network).from_dict(json.loads(json.dumps(network.export())))
    again.solve("design")
    assert again.get_conn("out").T.val_SI == pytest.approx(T)


@pytest.mark.parametrize(("w", "start", "heat"), [(0.003, 0.2, 5e4), (0.001, 0.0, -1e5), (0.05, 0.2, -1.4e5)])
def test_tespy_solves_a_dilute_slurry_and_one_near_the_limit(w, start, heat):
    icy = Brine(NaCl=w).with_ice()
    T_in = icy.slurry(ice_fraction=start).T
    network, power, T = melted(heat, icy, T_in)
    assert 2 * (icy.enthalpy(T, P=2e5) - icy.enthalpy(T_in)) == pytest.approx(heat + power, rel=1e-3)
    assert tespy.check(network) > 0


def test_tespy_refuses_a_solution_that_is_too_thick():
    with pytest.raises(OutOfRangeError, match=r"too thick|not a slurry|more concentrated"):
        tespy.check(melted(-2e5)[0])


def test_the_other_hosts_refuse_it():
    for call in (
        energyplus.idf,
        pandapipes.fluid,
        lambda icy: coolprop.PropsSI("D", "T", 269, "P", 1e5, icy),
    ):
        with pytest.raises(BrineError, match="latent heat"):
            call(ICY)


def run(line):
    return CliRunner().invoke(main, shlex.split(line))


def test_the_commands_take_ice():
    def result(line):
        done = run(f"{line} --ice 20% --json")
        assert done.exit_code == 0, done.stderr
        return json.loads(done.stdout)

    assert result("props NaCl=5%")["Cp_apparent"] == pytest.approx(SLURRY.Cp_apparent)
    assert result("pipe NaCl=5% --flow 3kg/s --diameter 50mm --length 9m")["ice_fraction"] == pytest.approx(
        0.2
    )
    loop = result("pipe NaCl=5% --duty 300kW --length 80m --yield-stress 2Pa")
    assert loop["mass_flow"] == pytest.approx(3e5 / (ICY.enthalpy(ICY.freezing_point()) - SLURRY.enthalpy))
    assert result("freeze shrimp NaCl=5% --sphere 2cm --initial 10C --target 2C")[
        "bath_ice"
    ] == pytest.approx(0.2)
    assert result("coolants -T -10C")["NaCl slurry"]["ice_fraction"] == pytest.approx(0.2)
    assert "-3.88 °C" in run("props NaCl=5% --ice 20% -T -4C").stderr
    assert "--ice" in run("props NaCl=5%").stderr and "--ice" in run("props NaCl=5% -T -4C").stderr
    assert run("pipe NaCl=5% --flow 3kg/s --diameter 50mm --length 9m -T 5C --yield-stress 2Pa").exit_code
