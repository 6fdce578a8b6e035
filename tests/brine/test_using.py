"""`Brine.using`: the chosen methods apply in every calculation on that brine."""

import json
import pickle
import shlex

import numpy as np
import pytest
from click.testing import CliRunner

from brine_thermo import Brine, BrineError, OutOfRangeError, PhaseError, compare, immersion, pipe, plugin
from brine_thermo.cli import main
from brine_thermo.correlations import catalog

EQ11, SALT, CALCIUM = "grigoras2016_eq11", Brine(NaCl=0.2), Brine(CaCl2=0.28)
LOOP = {"T_supply": 261.15, "T_return": 264.15, "duty": 1e5, "length": 100}


def run(line):
    return CliRunner().invoke(main, shlex.split(line))


def test_every_method_can_be_the_default_for_floats_and_arrays_alike():
    brine, checked = Brine(NaCl=0.1), 0
    brine.at(290.0)  # so that the fast path is ready
    for property in catalog.METHODS.keys() - {"freezing_point"}:
        for method in brine.methods(property):
            chosen, expected = (
                brine.using(**{property: method.name}),
                getattr(brine, property)(290.0, method.name),
            )
            assert getattr(chosen, property)(290.0) == expected
            assert getattr(chosen, property)([290.0]) == pytest.approx([expected])
            assert chosen.methods(property)[0].name == method.name
            checked += 1
    assert checked > 30


def test_at_uses_the_choice_and_its_range():
    paper = CALCIUM.using(viscosity=EQ11)
    for T in (250.0, np.array([250.0, 280.0])):
        assert np.all(paper.at(T).mu == CALCIUM.viscosity(T, EQ11)) and np.all(paper.at(T).T == T)
        assert paper.at(T).rho == pytest.approx(CALCIUM.density(T))
        assert paper.kinematic_viscosity(T) == pytest.approx(paper.at(T).nu)
    with pytest.raises(OutOfRangeError, match=EQ11):
        paper.at(300.0)
    assert paper.at(300.0, extrapolate=True).mu > 0 and paper.density(300.0) == CALCIUM.density(300.0)
    assert paper.viscosity(250.0, "recommended") == pytest.approx(CALCIUM.viscosity(250.0))
    assert paper.uncertainty("viscosity", 250.0) > paper.at(250.0).mu / CALCIUM.at(250.0).mu - 1


def test_one_method_name_applies_to_every_property_that_it_has():
    paper = SALT.using("skarboviichuk")
    # Eq 2 and eq 3 of the paper, and eq 3 integrated.
    assert (paper.at(270).rho, paper.at(270).Cp) == pytest.approx((1157.26, 3403.52))
    assert paper.enthalpy(280) - paper.enthalpy(260) == pytest.approx(20 * 3403.52)
    assert paper.freezing_point() == paper.crystallization().T == pytest.approx(256.55)
    assert paper.water_activity(270) == pytest.approx(SALT.water_activity(270))
    assert paper.using("recommended") == SALT != paper
    assert paper.using(viscosity="recommended").kinematic_viscosity(270) == pytest.approx(
        SALT.viscosity(270) / 1157.26
    )
    slurry = Brine(NaCl=0.05).using("skarboviichuk").slurry(268.0)
    assert slurry.liquid.freezing_point() == pytest.approx(268.0) and slurry.ice_fraction > 0.3


def test_inverses_by_a_method():
    found = Brine.from_density("NaCl", [1100, 1150], 280, "simion2015_eq5")
    assert found.density(280) == pytest.approx([1100, 1150])
    assert Brine.from_freezing_point("CaCl2", 250, "extended_uniquac").freezing_point() == pytest.approx(250)
    with pytest.raises(OutOfRangeError):
        Brine.from_density("NaCl", 1100, 320, "skarboviichuk")


@pytest.mark.parametrize(
    ("call", "message"),
    [
        (lambda: SALT.using("skarbovichuk"), "Did you mean 'skarboviichuk'"),
        (lambda: SALT.using(viscocity="skarboviichuk"), "Did you mean 'viscosity'"),
        (lambda: SALT.using(viscosity=EQ11), "does not cover NaCl"),
        (lambda: SALT.using(EQ11), "does not cover NaCl"),
        (lambda: SALT.using(density="simion2015_eq9"), "Unknown density method"),
        (lambda: SALT.using(3), "Unknown method"),
    ],
)
def test_bad_choices(call, message):
    with pytest.raises(BrineError, match=message):
        call()


def test_the_choice_is_copied_printed_and_compared():
    paper = CALCIUM.using(viscosity=EQ11)
    assert pickle.loads(pickle.dumps(paper)) == eval(repr(paper)) == paper != CALCIUM
    table = compare.evaluate("viscosity", paper, 250.0).set_index("method")
    assert table.deviation[EQ11] == 0 > table.deviation["recommended"]


def test_pipe_uses_the_chosen_methods():
    paper = CALCIUM.using(viscosity=EQ11)
    drop = pipe.pressure_drop(paper, 250.0, mass_flow=0.1, diameter=0.05, length=10)
    poiseuille = 128 * CALCIUM.viscosity(250.0, EQ11) * 10 * 0.1 / (np.pi * CALCIUM.density(250.0) * 0.05**4)
    assert drop.dP == pytest.approx(poiseuille)
    loop = pipe.size_loop(SALT.using("skarboviichuk"), **LOOP)
    assert loop.mass_flow == pytest.approx(1e5 / 3 / SALT.heat_capacity(262.65, "skarboviichuk"))
    assert loop.freeze_margin == pytest.approx(261.15 - 256.55)
    with pytest.raises(OutOfRangeError, match=EQ11):
        pipe.size_loop(paper, **LOOP | {"T_supply": 285, "T_return": 295})


def test_immersion_uses_the_chosen_methods():
    job = immersion.Food.named("shrimp"), immersion.Sphere(0.02)
    conditions = {
        "T_brine": 250.0,
        "T_initial": 283.15,
        "T_target": 263.15,
        "velocity": 0.2,
        "refinement": 0.5,
    }
    ours, paper = (immersion.simulate(*job, each, **conditions) for each in (CALCIUM, CALCIUM.using(EQ11)))
    assert paper.h < 0.99 * ours.h and paper.time > ours.time
    with pytest.raises(OutOfRangeError, match="grigoras2016_eq6"):
        immersion.simulate(*job, CALCIUM.using("grigoras2016_eq6"), **conditions)


def test_the_command_uses_the_chosen_methods(root):
    mu = CALCIUM.viscosity(253.15, EQ11)
    for method in (EQ11, f"viscosity={EQ11}"):
        assert json.loads(run(f"props CaCl2=28% -T -20C --json --method {method}").stdout)["mu"] == mu
    assert f"{mu:.7g}" in run(f"table CaCl2=28% -T -20C --method {EQ11}").stdout
    rows = run(f"batch {root}/examples/states.csv --method {EQ11}").stdout
    assert f"{CALCIUM.viscosity(248.15, EQ11):.7g}" in rows and "does not cover NaCl" in rows
    for line in (
        "pipe CaCl2=28% --flow 1kg/s --diameter 2in --length 9m -T -20C --json",
        "freeze shrimp CaCl2=28% --sphere 1cm -T -20C --initial 5C --target -9C --velocity 0.1m/s --json",
        "compare viscosity CaCl2=28% -T -20C --json",
    ):
        assert json.loads(run(f"{line} --method {EQ11}").stdout) != json.loads(run(line).stdout)
    w = json.loads(run("mix NaCl --freezing-point -16.6C --method skarboviichuk --json").stdout)["w"]
    assert w == pytest.approx(0.2)
    assert "Unknown method" in run(f"batch {root}/examples/states.csv --method nobody").stderr


def test_errors_carry_their_limit_and_give_only_advice_that_applies():
    with pytest.raises(PhaseError) as caught:
        Brine(NaCl=0.1).density([280, 255])
    error = pickle.loads(pickle.dumps(caught.value))
    assert (error.limit, error.flag) == (pytest.approx(Brine(NaCl=0.1).freezing_point()), "metastable")
    assert str(error) == f"{error.reason} {error.advice} {error.hint} {error.place}" == str(caught.value)

    _, package = plugin.property_package(["water", "NaCl"])
    for call in (
        lambda: pipe.size_loop(Brine(NaCl=0.1), **LOOP),
        lambda: pipe.pressure_drop(SALT, 400, mass_flow=1, diameter=0.05, length=1),
        lambda: immersion.heat_transfer_coefficient(immersion.Sphere(0.02), SALT, T_brine=240, velocity=1),
        lambda: package.ViscosityLiquidMixture(240, 1e5, ws=[0.8, 0.2]),
        lambda: plugin.flasher(["water", "NaCl"]).flash(T=240, P=1e5, zs=[0.95, 0.05]),
        lambda: SALT.uncertainty("density", 240),
    ):
        with pytest.raises(OutOfRangeError) as caught:
            call()
        message = str(caught.value).replace("solids=True", "")  # the flasher's own option
        assert "=True" not in message and "slurry(" not in message and caught.value.limit
    assert "--metastable" in run("props NaCl=10% -T -20C").stderr
    assert "metastable" not in run("pipe NaCl=10% --flow 1kg/s --diameter 2in --length 9m -T -20C").stderr
    with pytest.raises(PhaseError) as caught:  # below the eutectic no dilution helps
        Brine(NaCl=0.255).density(230)
    assert "dilute" not in str(caught.value)
