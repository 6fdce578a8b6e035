"""Our brines in TESPy."""

import json
import pickle
import subprocess
import sys

import numpy as np
import pytest
from hypothesis import given
from hypothesis import strategies as st
from tespy.components import SimpleHeatExchanger, Sink, Source
from tespy.connections import Connection
from tespy.networks import Network

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, fitting, pipe
from brine_thermo.adapters import tespy
from examples.tespy_chiller import chiller

BRINE = Brine(CaCl2=0.25)
pytestmark = pytest.mark.filterwarnings("ignore::FutureWarning")


def solved(coolant, **temperatures):
    network = chiller(coolant, **temperatures)
    network.solve("design")
    return network


def figures(network):
    flow, drop = network.get_conn("brine after pump").m.val_SI, network.get_comp("pipe").dp.val_SI
    return [flow, drop, *(network.get_comp(name).P.val_SI for name in ("pump", "compressor"))]


def test_the_chiller_in_design_and_at_part_load(tmp_path):
    ours, theirs = solved(tespy.fluid(BRINE)), chiller({"fluid": {"INCOMP::MCA[0.25]|mass": 1}})
    theirs.get_conn("brine after pipe").set_attr(
        h0=-1e5
    )  # CoolProp's fluid needs a starting value in TESPy 0.9
    theirs.solve("design")
    assert figures(theirs) == pytest.approx([11.986, 29.09e3, 2192, 48.492e3], rel=2e-3)
    assert figures(ours) == pytest.approx([11.931, 28.90e3, 2174, 48.483e3], rel=5e-3)
    assert tespy.check(ours) == pytest.approx(253.15 - BRINE.freezing_point(), abs=1e-4)
    # At this Reynolds number TESPy treats the pipe as smooth.
    own = pipe.pressure_drop(BRINE, 253.15, mass_flow=figures(ours)[0], diameter=0.1, length=120, roughness=0)
    assert figures(ours)[1] == pytest.approx(own.dP, rel=0.01)

    for network in (ours, theirs):  # the brine's flow and supply temperature stay as designed
        network.save(str(tmp_path / "design.json"))
        network.get_conn("brine after b").set_attr(T=None, m=figures(network)[0])
        network.get_conn("propane after evaporator").set_attr(T=None)
        evaporator = network.get_comp("evaporator")
        evaporator.set_attr(offdesign=["UA" if hasattr(evaporator, "UA") else "kA"])  # TESPy renamed it
        network.get_comp("load").set_attr(Q=60e3)
        network.solve("offdesign", design_path=str(tmp_path / "design.json"))
    assert figures(ours) == pytest.approx(figures(theirs), rel=0.012) and tespy.check(ours) > 10
    assert (figures(theirs)[3], figures(ours)[3]) == pytest.approx((28.043e3, 28.035e3), rel=1e-4)


def fitted():
    T = np.linspace(248, 280, 9)
    state = BRINE.at(T)
    return {
        "T": T,
        "density": state.rho,
        "viscosity": 2 * state.mu,
        "heat_capacity": state.Cp,
        "freezing_point": 240.0,
    }


AGAIN = """if True:
    import json, sys
    from brine_thermo.adapters import tespy
    from importlib.util import find_spec
    assert find_spec("tespy") and "tespy" not in sys.modules
    from tespy.networks import Network
    for path in sys.argv[1:]:
        network = Network.from_json(path)
        network.solve("design", print_results=False)
        print(json.dumps([network.get_comp("pump").P.val_SI, tespy.check(network)]))"""


@pytest.mark.filterwarnings("ignore:The measured viscosity of CaCl2")  # the made-up fit must differ from ours
def test_an_export_opens_in_a_fresh_process_with_its_methods_and_fits(tmp_path, root):
    table = fitted()
    lab = fitting.fit(
        {"T": table["T"], "CaCl2": 0.25, "viscosity": table["viscosity"]}, "CaCl2", method="lab"
    )
    brines = [
        Brine(NaCl=0.05, CaCl2=0.21),
        BRINE.using(viscosity="grigoras2016_eq11"),
        fitting.fit(table, "My product").brine(),
        lab.brine(0.25),
    ]
    networks = [solved(tespy.fluid(brine)) for brine in brines]
    paths = [str(tmp_path / f"{number}.json") for number in range(len(brines))]
    for network, path in zip(networks, paths):
        network.export(path)
    printed = subprocess.check_output([sys.executable, "-c", AGAIN, *paths], text=True, cwd=root).splitlines()
    expected = [[figures(network)[2], tespy.check(network)] for network in networks]
    assert np.array([json.loads(line) for line in printed if line.startswith("[")]) == pytest.approx(
        np.array(expected), rel=1e-6
    )
    assert expected[3][0] > expected[1][0] > figures(solved(tespy.fluid(BRINE)))[2]
    (wrapper,) = networks[2].get_conn("brine after pump").fluid.wrapper.values()
    assert pickle.loads(pickle.dumps(wrapper)).brine == brines[2]


def cooler(brine, T_in, T_out, p=2e5):
    unit, network = SimpleHeatExchanger("cooler"), Network(iterinfo=False)
    inlet = Connection(Source("a"), "out1", unit, "in1", label="in")
    outlet = Connection(unit, "out1", Sink("b"), "in1", label="out")
    network.add_conns(inlet, outlet)
    inlet.set_attr(**tespy.fluid(brine), m=1, p=p, T=T_in)
    outlet.set_attr(T=T_out)
    unit.set_attr(dp=0)
    network.solve("design")
    return network


def test_check_rejects_invalid_states_that_tespy_accepts():
    heat = cooler(BRINE, 290, 260).get_comp("cooler").Q.val_SI
    assert heat == pytest.approx(BRINE.enthalpy(260, P=2e5) - BRINE.enthalpy(290, P=2e5))
    with pytest.raises(PhaseError, match="'out'"):
        tespy.check(cooler(BRINE, 260, 235))
    with pytest.raises(PhaseError, match="brine after"):
        tespy.check(solved(tespy.fluid(Brine(CaCl2=0.18))))
    with pytest.raises(OutOfRangeError, match="'out'"):
        tespy.check(cooler(Brine(methanol=0.3), 290, 340))
    with pytest.raises(OutOfRangeError, match="boils"):
        tespy.check(cooler(BRINE, 290, 360, p=2e4))
    with pytest.warns(BrineWarning, match="'out'.*within 3 K"):
        assert tespy.check(cooler(BRINE, 260, 244)) < 2
    with pytest.raises(BrineError, match="no brine from brine_thermo"):
        tespy.check(solved({"fluid": {"INCOMP::MCA[0.25]|mass": 1}}))
    with pytest.raises(BrineError, match="not been solved"):
        tespy.check(chiller(tespy.fluid(BRINE)))
    with pytest.raises(BrineError, match="no temperature"):
        tespy.fluid(Brine(NaCl=0.35))


def test_the_refrigerant_may_be_colder_than_the_brine_can_be():
    brine = Brine(CaCl2=0.225)
    assert 248.15 < brine.freezing_point() < 253.15
    with pytest.warns(BrineWarning):
        assert tespy.check(solved(tespy.fluid(brine))) > 0


@given(
    st.sampled_from([BRINE, Brine(), Brine(NaCl=0.1, ethanol=0.1)]), st.floats(160, 480), st.floats(1e3, 5e7)
)
def test_enthalpy_and_entropy_can_be_inverted_outside_the_range(brine, T, p):
    ((name, engine),) = tespy.fluid(brine)["fluid_engines"].items()
    wrapper = engine(name)
    h, s = wrapper.h_pT(p, T), wrapper.s_pT(p, T)
    assert (wrapper.T_ph(p, h), wrapper.T_ps(p, s)) == pytest.approx((T, T), abs=1e-5)
    assert wrapper.h_pT(p, T + 0.01) > h and wrapper.viscosity_ph(p, h) > 0
    assert wrapper.isentropic(p, h, p + 1e4) - h == pytest.approx(1e4 / wrapper.d_ph(p, h), rel=0.1)
