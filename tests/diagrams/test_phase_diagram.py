"""`phase_diagram`, and the command `phases`."""

import json
import shlex

import pytest
from click.testing import CliRunner

from brine_thermo import Brine, BrineError, phase_diagram
from brine_thermo.cli import main


def run(line):
    return CliRunner().invoke(main, shlex.split(line))


@pytest.mark.parametrize(
    ("solutes", "solids", "celsius", "per_cent"),
    [  # Measured: Oakes, Bodnar and Simonson (1990); J. Chin. Inst. Chem. Eng. 33 (2002) 469.
        (["NaCl"], "ice+NaCl.2H2O", -21.2, [23.2]),
        (["NaCl"], "NaCl+NaCl.2H2O", 0.1, [26.3]),
        (["KCl"], "ice+KCl", -11.1, [19.5]),
        (["CaCl2"], "ice+CaCl2.6H2O", -49.95, [30.33]),
        (["MgCl2"], "ice+MgCl2.12H2O", -33.2, [21.6]),
        # By PHREEQC with frezchem.dat, which is independent of our parameters.
        (["KCl", "NaCl"], "ice+NaCl.2H2O+KCl", -22.97, [5.63, 20.32]),
        (["NaCl", "KCl"], "NaCl+NaCl.2H2O+KCl", -1.9, [22.68, 6.64]),
    ],
)
def test_invariant_points(solutes, solids, celsius, per_cent):
    point = phase_diagram(*solutes).invariants.set_index("solids").loc[solids]
    assert point["T"] - 273.15 == pytest.approx(celsius, abs=0.5)
    assert (100 * point[solutes]).tolist() == pytest.approx(per_cent, abs=0.4)


@pytest.mark.parametrize(
    "solutes", [("NaCl", "CaCl2"), ("KCl", "MgCl2"), ("CaCl2", "MgCl2"), ("NaCl", "sucrose")]
)
def test_each_point_is_saturated_and_the_coldest_is_where_the_last_liquid_freezes(solutes):
    table = phase_diagram(*solutes).invariants
    for point in table.to_dict("records"):
        ratios = Brine({name: point[name] for name in solutes}).saturation(point["T"])
        assert {name for name, x in ratios.items() if x > -1e-7} == set(point["solids"].split("+"))
    brine, T = Brine(dict.fromkeys(solutes, 0.05)), table["T"][0]
    assert brine.equilibrium(T - 1e-3).liquid is None and brine.equilibrium(T + 1e-3).liquid is not None


def labels(figure):
    texts = [*figure.axes[0].texts, *(text for legend in figure.legends for text in legend.get_texts())]
    return {text.get_text().replace("\n", " ") for text in texts}


def test_the_fields_are_labelled(tmp_path):
    found = labels(phase_diagram("NaCl").plot(tmp_path / "one.png"))
    assert {"liquid", "ice + liquid", "NaCl.2H2O + liquid", "NaCl + liquid", "ice + NaCl.2H2O"} <= found
    assert (tmp_path / "one.png").exists()
    assert {"ice", "NaCl", "NaCl.2H2O", "CaCl2.6H2O", "-20 °C"} <= labels(
        phase_diagram("NaCl", "CaCl2").plot()
    )


def test_a_solute_without_a_known_crystal_has_only_ice():
    diagram = phase_diagram("glycerol")
    assert diagram.invariants.empty and "No eutectic" in str(diagram)
    assert labels(diagram.plot()) == {"liquid", "ice + liquid", "outside the model"}


@pytest.mark.parametrize("solutes", [(), ("NaCl", "salt"), ("NaCl", "KCl", "CaCl2"), ("CaCl2", "K2CO3")])
def test_bad_solutes(solutes):
    with pytest.raises(BrineError):
        phase_diagram(*solutes)


def test_the_command(tmp_path):
    state = json.loads(run("phases NaCl=10% --enthalpy -300kJ/kg --json").stdout)
    assert state["solids"] == Brine(NaCl=0.1).equilibrium(enthalpy=-3e5).solids
    assert "solid NaCl.2H2O" in run("phases NaCl=10% -T -30C").stdout
    assert "-6.07" in run(f"phases NaCl --units us --plot {tmp_path}/a.svg").stdout
    assert (tmp_path / "a.svg").exists()
    for line in ("NaCl=10%", "NaCl -T 0C", "NaCl=10% -T 0C --plot a.png", "NaCl --method pitzer"):
        assert run(f"phases {line}").exit_code
