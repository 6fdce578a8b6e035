"""Each numeric argument gets an absurd value or a unit. The result must be a BrineError, or finite."""

import math
import warnings

import numpy as np
import pandas as pd
import pint
import pytest

from brine_thermo import Brine, BrineError, BrineWarning, compare, fitting, immersion, pipe, recipes

BRINE, SHRIMP, BALL = Brine(CaCl2=0.28), immersion.Food.named("shrimp"), immersion.Sphere(0.01)


def network(
    P, T, diameter, length, roughness, K, rise, U, T_ambient, Kv, heat, speed, efficiency, head, flow
):
    net = pipe.Network(BRINE).tank("tank", P=P, T=T)
    net.pump(
        "P", "tank", "a", curve=[(0.0, head), (0.01, 7.0), (flow, 3.7)], speed=speed, efficiency=efficiency
    )
    net.pipe(
        "L",
        "a",
        "b",
        diameter=diameter,
        length=length,
        roughness=roughness,
        K=K,
        rise=rise,
        U=U,
        T_ambient=T_ambient,
    )
    return net.device("D", "b", "tank", Kv=Kv, heat=heat).solve().links.mass_flow.sum()


def chiller(kind):
    def rate(T_in, mass_flow, T_evaporation, h_refrigerant, **sizes):
        state = {"T_in": T_in, "mass_flow": mass_flow, "T_evaporation": T_evaporation}
        return pipe.rate_chiller(BRINE, kind(**sizes), h_refrigerant=h_refrigerant, **state).dP

    return rate


def piece(function, result):
    return lambda **given: getattr(function(SHRIMP, BALL, BRINE, **given), result)


RATING = {"T_in": 255.0, "mass_flow": 12.0, "T_evaporation": 248.0, "h_refrigerant": 3e3, "fouling": 1e-5,
          "wall_thickness": 1e-3, "wall_conductivity": 15.0, "length": 0.8}  # fmt: skip
BATH = {"T_brine": 255.0, "T_initial": 280.0, "T_target": 275.0}
JOBS = {
    "at": (lambda T, w: Brine(NaCl=w).at(T).mu, {"T": 280.0, "w": 0.1}),
    "enthalpy": (lambda h, P: BRINE.temperature(h, P=P) + BRINE.boiling_point(P), {"h": 1e4, "P": 9e4}),
    "concentration": (
        lambda c, T: Brine.from_concentration("molarity", NaCl=c, T=T).at(290).k,
        {"c": 900.0, "T": 290.0},
    ),
    "proportions": (
        lambda a, T: Brine.from_freezing_point({"NaCl": a, "KCl": 1}, T).at(290).k,
        {"a": 2.0, "T": 268.0},
    ),
    "hydrometer": (lambda x, T: recipes.from_hydrometer("NaCl", x, T).at(290).k, {"x": 1.1, "T": 290.0}),
    "dilute": (recipes.dilute, {"mass": 9.0, "w_now": 0.2, "w_target": 0.1}),
    "top_up": (recipes.top_up, {"mass": 9.0, "w_now": 0.1, "w_target": 0.2, "assay": 0.8}),
    "make": (
        lambda **given: recipes.make(BRINE, **given).water,
        {"volume": 2.0, "assay": 0.8, "T": 290.0},
    ),
    "make_top_up": (
        lambda **given: recipes.make(BRINE, current=Brine(CaCl2=0.2), **given).final_mass,
        {"mass": 9.0, "assay": 0.8},
    ),
    "pressure_drop": (
        lambda **given: pipe.pressure_drop(BRINE, **given).dP,
        {
            "T": 260.0,
            "mass_flow": 2.0,
            "diameter": 0.05,
            "length": 9.0,
            "roughness": 1e-5,
            "K": 1.0,
            "rise": 1.0,
        },
    ),
    "size_loop": (
        lambda **given: pipe.size_loop(BRINE, T_supply=255.0, **given).pump_power,
        {
            "T_return": 258.0,
            "duty": 9e4,
            "length": 90.0,
            "Kv": 90.0,
            "equipment_dP": 9.0,
            "rise": 1.0,
            "max_velocity": 2.0,
            "max_gradient": 300.0,
            "pump_efficiency": 0.6,
            "suction_head": 1.0,
            "suction_length": 1.0,
            "tank_pressure": 1e5,
            "T_ambient": 290.0,
            "insulation": 0.02,
            "insulation_conductivity": 0.03,
            "equipment_volume": 1.0,
            "T_start": 280.0,
            "roughness": 1e-5,
        },
    ),
    "network": (
        network,
        {
            "P": 2e5,
            "T": 260.0,
            "diameter": 0.08,
            "length": 50.0,
            "roughness": 1e-5,
            "K": 1.0,
            "rise": 0.0,
            "U": 1.0,
            "T_ambient": 280.0,
            "Kv": 90.0,
            "heat": 900.0,
            "speed": 1.0,
            "efficiency": 0.7,
            "head": 8.0,
            "flow": 0.02,
        },
    ),
    "plates": (
        chiller(pipe.Plates),
        RATING | {"area": 20.0, "channels": 30, "width": 0.35, "gap": 0.0025, "chevron_angle": 60.0},
    ),
    "tubes": (chiller(pipe.Tubes), RATING | {"count": 40, "diameter": 0.016, "passes": 2}),
    "coolants": (
        lambda **given: compare.coolants(265, **given).pump_power.iloc[0],
        {"duty": 1e5, "T_rise": 3.0, "diameter": 0.1},
    ),
    "freezer": (
        piece(immersion.size_freezer, "duty"),
        BATH
        | {
            "throughput": 0.1,
            "T_rise": 2.0,
            "heat_gain": 9.0,
            "drag_out": 0.01,
            "water_in": 0.01,
            "velocity": 0.2,
            "voidage": 0.5,
            "diffusivity": 1e-10,
            "duration": 60.0,
        },
    ),
    "tank": (
        piece(immersion.simulate_tank, "time"),
        BATH | {"food_mass": 9.0, "brine_mass": 90.0, "capacity": 9e3, "h": 500.0},
    ),
    "pham": (
        lambda wrap, k, size, **given: immersion.pham_time(
            SHRIMP, immersion.Slab(size), packaging=immersion.Packaging(wrap, k), **given
        ),
        BATH | {"T_target": 260.0, "h": 500.0, "wrap": 1e-4, "k": 0.2, "size": 0.02},
    ),
}
CASES = [(job, name) for job, (_, given) in JOBS.items() for name in given]


@pytest.mark.parametrize("job", JOBS)
def test_each_job_runs_with_its_normal_arguments(job):
    function, given = JOBS[job]
    with warnings.catch_warnings():
        warnings.simplefilter("ignore", BrineWarning)
        assert function(**given) > 0


@pytest.mark.filterwarnings("ignore::brine_thermo.BrineWarning")
@pytest.mark.parametrize(("job", "name"), CASES)
def test_a_unit_is_refused_and_an_extreme_value_raises_only_brine_errors(job, name):
    function, given = JOBS[job]
    with pytest.raises(BrineError, match="to_base_units"):
        function(**given | {name: pint.Quantity(given[name], "percent")})
    for absurd in (1e-300, 1e-45, 1e45, 1e300):
        try:
            assert math.isfinite(function(**given | {name: absurd}))
        except BrineError as error:
            assert error.reason


@pytest.mark.parametrize(
    "wrap",
    [list, tuple, lambda q: pd.Series(list(q), dtype=object), lambda q: [[each] for each in q], lambda q: q],
)
def test_units_inside_containers(wrap):
    T, w = pint.Quantity([280.0, 290.0], "degR"), pint.Quantity([0.1, 0.2], "percent")
    calls = [
        lambda: BRINE.density(wrap(T)),
        lambda: BRINE.table(wrap(T)),
        lambda: Brine(NaCl=wrap(w)),
        lambda: compare.rank("density", {"T": wrap(T), "NaCl": 0.1, "value": 1070}),
        lambda: fitting.fit({"T": [280, 290], "x": wrap(w), "density": 1070}, "x"),
    ]
    for call in calls:
        with pytest.raises(BrineError, match="carries a unit"):
            call()
    assert np.shape(BRINE.density(T.magnitude)) == (2,)


@pytest.mark.parametrize(
    ("given", "message"),
    [
        ({"mass_flow": 5400, "diameter": 0.0525}, "kg/s, not kg/h"),
        ({"mass_flow": 1.5, "diameter": 52.5}, "For 52.5 mm, pass 0.0525"),
        ({"mass_flow": 1.5, "diameter": 2}, "for 2 inches, pass 0.0508"),
        ({"mass_flow": [1.5, 3000], "diameter": 0.05}, "Check the units"),
    ],
)
def test_a_probable_wrong_unit_in_a_pipe_warns(given, message):
    with pytest.warns(BrineWarning, match=message):
        pipe.pressure_drop(BRINE, 260, length=10, **given)


def test_a_probable_wrong_unit_in_a_network_or_chiller_warns():
    with pytest.warns(BrineWarning, match="for 2 bar, pass 200000"):
        net = pipe.Network(BRINE).tank("a", P=2, T=260)
    with pytest.warns(BrineWarning, match="80 mm"):
        net.pipe("L", "a", "b", diameter=80, length=9)
    with (
        pytest.warns(BrineWarning, match="implausible in an evaporator"),
        pytest.warns(BrineWarning, match="kg/s, not kg/h"),
    ):
        chiller(pipe.Tubes)(**JOBS["tubes"][1] | {"mass_flow": 4000})
