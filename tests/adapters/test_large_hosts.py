"""pandapipes and EnergyPlus. Their tests need an environment of their own, which `.ci/run` makes."""

import csv
import doctest
import gzip
import importlib
import json
import os
import re
import runpy
import subprocess
import sys

import numpy as np
import pytest
from click.testing import CliRunner

from brine_thermo import Brine, BrineError, BrineWarning, OutOfRangeError, PhaseError, fitting, pipe
from brine_thermo.adapters import energyplus, pandapipes
from brine_thermo.cli import main
from tools import fixtures
from tools.rink import pandapipes_rink, rink_pipes

BRINE = Brine(CaCl2=0.25)
pytestmark = pytest.mark.filterwarnings("ignore::DeprecationWarning", "ignore::FutureWarning")


def host(name, why):
    if os.environ.get("REQUIRE_LARGE_HOSTS"):
        return importlib.import_module(name)
    return pytest.importorskip(name, reason=f"{why}, so .ci/run tests it in a separate environment")


@pytest.fixture
def pp():
    return host("pandapipes", "pandapipes requires older versions of pandas and SciPy")


def one_pipe(pp, brine, T, mass_flow, p_bar=5, **heat):
    net = pp.create_empty_network(fluid=pandapipes.fluid(brine))
    a, b = pp.create_junctions(net, 2, pn_bar=p_bar, tfluid_k=T)
    pp.create_ext_grid(net, a, p_bar=p_bar, t_k=T)
    pp.create_pipe_from_parameters(net, a, b, length_km=0.1, inner_diameter_mm=25, k_mm=0.007, **heat)
    pp.create_sink(net, b, mass_flow)
    return net


@pytest.mark.parametrize(
    "brine",
    [BRINE, Brine(NaCl=0.1, propylene_glycol=0.3), BRINE.using(viscosity="grigoras2016_eq11")],
    ids=repr,
)
def test_laminar_flow_follows_poiseuille_before_and_after_saving(pp, brine):
    net, state = one_pipe(pp, brine, 260.2, 0.05), brine.at(260.2)
    exact = 128 * state.nu * 100 * 0.05 / (np.pi * 0.025**4)
    assert pandapipes.pipeflow(net) == pytest.approx(260.2 - brine.freezing_point())
    saved = pp.to_json(net)
    again = pp.from_json_string(saved)
    pandapipes.pipeflow(again)
    assert "brine_thermo" not in saved
    for each in (net, again):
        assert 1e5 * (5 - each.res_junction.p_bar[1]) == pytest.approx(exact, rel=1e-3)


@pytest.mark.parametrize(
    "path", sorted(fixtures.STORED.glob("*/pandapipes.json.gz")), ids=lambda p: p.parent.name
)
def test_the_nets_that_a_release_saved_open_and_solve(pp, path):
    saved = json.loads(gzip.decompress(path.read_bytes()))
    for name, brine in fixtures.brines().items():
        net = pp.from_json_string(saved[name])
        assert pandapipes.pipeflow(net) == pytest.approx(260 - brine.freezing_point(), abs=0.5)
        exact = 128 * brine.at(260.0).nu * 100 * 0.05 / (np.pi * 0.025**4)
        assert 1e5 * (5 - net.res_junction.p_bar[1]) == pytest.approx(exact, rel=0.05)


@pytest.mark.parametrize("speed", [0.5, 1.0])
def test_our_network_solver_agrees(pp, speed):
    ours, solve = pandapipes_rink(pp, speed)
    theirs = solve()
    # pandapipes takes the viscosity at the mean temperature of a pipe's two ends, and we take it at the mean
    # along the pipe. The difference is 0.2 % in slow laminar flow.
    assert ours.mass_flow.to_numpy() == pytest.approx(theirs.mdot_from_kg_per_s.to_numpy(), rel=3e-3)
    assert ours.T_out.to_numpy() == pytest.approx(theirs.t_outlet_k.to_numpy(), abs=0.01)


def test_the_rink_with_its_pump(pp):
    net = pp.create_empty_network(fluid=pandapipes.fluid(BRINE))
    names = ["tank", *(f"{side}{i}" for side in "sr" for i in range(200))]
    node = dict(zip(names, pp.create_junctions(net, len(names), pn_bar=2, tfluid_k=261.15)))
    pp.create_ext_grid(net, node["tank"], p_bar=2, t_k=261.15, type="pt")
    pp.create_ext_grid(net, node["r0"], p_bar=2, type="p")
    pp.create_pump_from_parameters(net, node["tank"], node["s0"], "curve", poly_coefficents=[-1.2e-5, 0, 1])
    _, starts, ends, D, L, U = zip(*rink_pipes(200))
    pp.create_pipes_from_parameters(
        net, [node[x] for x in starts], [node[x] for x in ends], length_km=np.divide(L, 1e3),
        inner_diameter_mm=np.multiply(D, 1e3), k_mm=0.007, u_w_per_m2k=U, text_k=268.15,
    )  # fmt: skip
    pandapipes.pipeflow(net, mode="bidirectional")
    # With Churchill's friction, pandapipes gives 68.833 kg/s and -10.500 °C; with its default, 73.486 kg/s.
    assert net.res_pump.mdot_from_kg_per_s[0] == pytest.approx(68.833, rel=5e-3)
    assert net.res_junction.t_k[node["r0"]] == pytest.approx(273.15 - 10.5, abs=0.02)


def test_results_that_pandapipes_accepts_are_refused(pp):
    with pytest.raises(PhaseError, match=r"At (junction|pipe)"):
        pandapipes.pipeflow(one_pipe(pp, BRINE, 233.15, 0.05))
    chilled = one_pipe(pp, BRINE, 250.0, 0.05, u_w_per_m2k=100, text_k=225.0)
    with pytest.raises(PhaseError, match="frozen"):
        pandapipes.pipeflow(chilled, mode="sequential")
    with pytest.raises(OutOfRangeError, match="outside the range"):
        pandapipes.pipeflow(one_pipe(pp, Brine(methanol=0.3), 330.0, 0.05))
    with pytest.warns(BrineWarning, match=r"junction 1.*boil"):
        pandapipes.pipeflow(one_pipe(pp, BRINE, 260.0, 1.0, p_bar=0.5))
    with pytest.raises(BrineError, match="its own friction"):
        pandapipes.pipeflow(one_pipe(pp, BRINE, 260.0, 0.05), friction_model="churchill")
    with pytest.raises(BrineError, match="no converged"):
        pandapipes.check(one_pipe(pp, BRINE, 260.0, 0.05))
    with pytest.raises(BrineError, match="fluid is a brine"):
        pandapipes.pipeflow(pp.create_empty_network(fluid="water"))


def test_the_examples(pp, root, tmp_path, monkeypatch, capsys):
    monkeypatch.chdir(tmp_path)
    found = runpy.run_path(root / "examples/pandapipes_main.py")
    nu = Brine(propylene_glycol=0.42).kinematic_viscosity(258.15)
    assert found["ours"][0] == pytest.approx(128 * nu * 100 * 0.25 / (np.pi * 0.05**4) / 1e3, rel=1e-3)
    assert "°C" in capsys.readouterr().out and found["theirs"][0] < found["ours"][0] / 2
    assert doctest.testmod(pandapipes).failed == 0


def test_a_fit_needs_no_registering(pp):
    T = np.linspace(250, 290, 9)
    fit = fitting.fit(
        {
            "T": T,
            "density": 1400 - T,
            "viscosity": 0.01 + 0 * T,
            "heat_capacity": 3e3 + T,
            "freezing_point": 240.0,
        },
        "Frost",
    )
    net = pp.from_json_string(pp.to_json(one_pipe(pp, fit.brine(), 260.0, 0.05)))
    assert pandapipes.pipeflow(net) == pytest.approx(20)


def objects(text):
    """An input file as EnergyPlus splits it."""
    return [
        [field.strip() for field in each.split(",")]
        for each in re.sub("!.*", "", text).split(";")
        if each.strip()
    ]


@pytest.mark.parametrize(
    "brine",
    [BRINE, Brine(), Brine(ethylene_glycol=0.6), Brine(NaCl=0.25), Brine(NaCl=0.1, ethanol=0.1)],
    ids=str,
)
def test_the_tables_follow_energyplus_rules_and_cover_only_the_liquid(brine):
    _, temperatures, *tables, last = objects(energyplus.idf(brine, "Rink brine"))
    T = 273.15 + np.array(temperatures[2:], dtype=float)
    assert len(T) <= 250 and np.diff(T).min() > 0 and T[0] < 278.2 < T[-1] and last[1] == "Rink brine"
    assert T[0] == pytest.approx(
        max(223.15, brine.crystallization().T) if brine.composition.get("ethylene_glycol") != 0.6 else 223.15,
        abs=0.011,
    )
    middle = (T[1:] + T[:-1]) / 2
    for table, exact in zip(
        tables, (brine.density, brine.heat_capacity, brine.thermal_conductivity, brine.viscosity), strict=True
    ):
        assert np.interp(middle, T, np.array(table[5:], dtype=float)) == pytest.approx(
            exact(middle), rel=2e-3
        )


@pytest.mark.parametrize(
    "name",
    [
        "a,b",
        "a;b",
        "a!b",
        "a\nb",
        "a\u2028b",
        "",
        " ",
        "x" * 88,
        "Water",
        "PROPYLENEGLYCOL",
        "##include x",
        3,
    ],
)
def test_a_name_cannot_break_the_file(name):
    with pytest.raises(BrineError, match="name"):
        energyplus.idf(BRINE, name)


def test_the_command(tmp_path):
    line = ["export", "energyplus", "MPG=35%vol", "--name", "Glycol", "-o", str(tmp_path / "a.idf")]
    assert CliRunner().invoke(main, line).exit_code == 0
    assert (tmp_path / "a.idf").read_text() == energyplus.idf(
        Brine.from_concentration("volume", MPG=0.35), "Glycol"
    )


RUN = """if True:
    import sys
    from pyenergyplus.api import EnergyPlusAPI
    api = EnergyPlusAPI()
    sys.exit(api.runtime.run_energyplus(api.state_manager.new_state(), ["-D", "-d", ".", "in.idf"]))"""


@pytest.mark.parametrize(
    ("brine", "name"),
    [(BRINE, "Brine"), (Brine(NaCl=0.08, ethylene_glycol=0.25), "Kühlsole (rink) #2 " + "x" * 60)],
    ids=["salt", "mixed"],
)
def test_a_loop_in_energyplus(root, tmp_path, brine, name):
    host("pyenergyplus.api", "EnergyPlus is 155 MB")
    loop = (root / "tests/data/plant_loop.idf").read_text().replace("FLUID", name)
    (tmp_path / "in.idf").write_text(loop + energyplus.idf(brine, name), encoding="utf-8")
    done = subprocess.run([sys.executable, "-c", RUN], cwd=tmp_path, capture_output=True)
    remarks = (tmp_path / "eplusout.err").read_text(errors="replace")
    assert done.returncode == 0 and not re.search(r"\*\* Severe|out of range", remarks), remarks
    with open(tmp_path / "eplusout.csv", encoding="utf-8") as file:
        last = list(csv.reader(file))[-1]
    T_in, mass_flow, T_out = map(float, last[1:])
    # 100 kW into 10 L/s at -19 °C. EnergyPlus takes the density at 5.05 °C.
    assert (T_in, mass_flow) == pytest.approx((-19, 0.01 * brine.density(278.2)), rel=1e-4)
    assert T_out - T_in == pytest.approx(100e3 / mass_flow / brine.heat_capacity(254.15), rel=1e-4)


def test_held_flows_and_the_least_head_agree_with_pandapipes_flow_controllers(pp):
    brine, flows, lengths = Brine(CaCl2=0.25), (1.0, 2.5, 0.6), (40, 150, 90)
    ours = (
        pipe.Network(brine).vessel("v", P=2e5, T=261.15).pump("P", "v", "a").pipe("main", "a", "s", length=60)
    )
    for i, (flow, length) in enumerate(zip(flows, lengths)):
        ours.pipe(f"p{i}", "s", str(i), length=length).valve(f"V{i}", str(i), "v", mass_flow=flow)
    design = ours.solve()
    net = pp.create_empty_network(fluid=pandapipes.fluid(brine))
    place = dict(
        zip(design.nodes.index, pp.create_junctions(net, len(design.nodes), pn_bar=2, tfluid_k=261.15))
    )
    for node in "av":
        pp.create_ext_grid(net, place[node], p_bar=design.nodes.P[node] / 1e5, t_k=261.15)
    for name, start, end, length in [
        ("main", "a", "s", 60),
        *((f"p{i}", "s", str(i), x) for i, x in enumerate(lengths)),
    ]:
        bore = 1e3 * design.links.diameter[name]
        pp.create_pipe_from_parameters(
            net, place[start], place[end], length_km=length / 1e3, inner_diameter_mm=bore, k_mm=0.0457
        )
    for i, flow in enumerate(flows):
        pp.create_flow_control(net, place[str(i)], place["v"], flow)
    pandapipes.pipeflow(net)
    drops = 1e5 * (net.res_flow_control.p_from_bar - net.res_flow_control.p_to_bar).to_numpy()
    assert drops == pytest.approx(design.links.dP[["V0", "V1", "V2"]].to_numpy(), abs=20)
    assert drops.min() == pytest.approx(3e3, abs=20)
