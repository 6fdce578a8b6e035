"""The rows of each pipe result in each system of units, and the warnings that the result keeps."""

import pickle

import pytest

from brine_thermo import Brine, BrineWarning, pipe

BRINE = Brine(CaCl2=0.28)
FOOT, PSI, HORSEPOWER, TON, GALLON = 0.3048, 6894.757, 745.6999, 3516.853, 3.785412e-3
PLATES = pipe.Plates(area=20, channels=30, width=0.35, gap=0.0025, length=0.8, chevron_angle=60)


def table(result, units):
    """The rows by label. This asserts that the labels are unique and are not indented."""
    rows = result.rows(units)
    assert len({row.label for row in rows}) == len(rows) and not any(row.label[0] == " " for row in rows)
    return {label: (value, unit) for label, value, unit in rows}


def near(value, unit):
    return pytest.approx(value, rel=1e-5), unit


def drop(**changes):
    return pipe.pressure_drop(BRINE, 260, **{"mass_flow": 2, "diameter": 0.05, "length": 9} | changes)


def loop(**changes):
    return pipe.size_loop(BRINE, T_supply=255, T_return=258, duty=1e5, length=80, **changes)


def chiller(mass_flow=25):
    return pipe.rate_chiller(
        BRINE, PLATES, T_in=262, mass_flow=mass_flow, T_evaporation=253, h_refrigerant=3e3
    )


def network(NPSH_required=0):
    net = pipe.Network(BRINE).vessel("tank", P=2e5).device("load", "a", "r", Kv=60, heat=5e4)
    net.device("chiller", "r", "tank", T_out=255)
    for name in ("P1", "P2"):
        net.pump(name, "tank", "a", curve=[(0, 12), (0.02, 6)], NPSH_required=NPSH_required)
    return net


def test_rows_of_a_pressure_drop():
    result = drop(rise=2)
    assert table(result, "si")["pressure drop due to the rise"] == near(result.dP_rise / 1e3, "kPa")
    assert table(result, "us")["total pressure drop"] == near(result.dP / PSI, "psi")
    assert list(table(drop(mass_flow=[0.1, 9]), "metric")["flow regime"][0]) == ["laminar", "turbulent"]


def test_rows_of_a_loop():
    result = loop(T_ambient=295, T_start=290)
    si, metric, us = (table(result, units) for units in ("si", "metric", "us"))
    assert si == metric
    assert si["pump shaft power"] == near(result.pump_power / 1e3, "kW")
    assert si["margin to first solid"] == near(result.freeze_margin, "K")
    assert us["margin to first solid"] == near(1.8 * result.freeze_margin, "°F")
    assert us["pump head"] == near(result.head / FOOT, "ft")
    assert us["pump shaft power"] == near(result.pump_power / HORSEPOWER, "hp")
    assert us["shaft power at start-up"] == near(result.start_power / HORSEPOWER, "hp")
    assert us["heat gain of the pipe"] == near(result.heat_gain / TON, "TR")
    assert us["expansion volume"] == near(result.expansion_volume / GALLON, "gal")
    assert us["loop pressure drop, uncertainty range"] == near(tuple(x / PSI for x in result.dP_range), "psi")


def test_rows_of_a_flow_name_their_pump():
    result = network().solve()
    us, pump = table(result, "us"), result.pumps.loc["P2"]
    assert us["pump P2: flow"] == near(60 * pump.volume_flow / GALLON, "gpm")
    assert us["pump P2: head"] == near(pump["head"] / FOOT, "ft")
    assert us["pump P2: shaft power"] == near(pump.power / HORSEPOWER, "hp")
    assert us[f"margin to first solid, at {result.coldest}"] == near(1.8 * result.freeze_margin, "°F")
    assert table(result, "metric")["heat gained by the brine"] == near(50, "kW")


def test_rows_of_a_chiller():
    result = chiller()
    metric, us = table(result, "metric"), table(result, "us")
    assert metric["lowest wall temperature"] == near(result.T_wall - 273.15, "°C")
    assert metric["margin of the wall to the first solid"] == near(result.freeze_margin, "K")
    assert us["brine outlet temperature"] == near(1.8 * result.T_out - 459.67, "°F")
    assert us["margin of the wall to the first solid"] == near(1.8 * result.freeze_margin, "°F")
    assert us["cooling duty"] == near(result.duty / TON, "TR")


@pytest.mark.parametrize(
    ("make", "changes"),
    [
        (drop, {"diameter": 50}),
        (loop, {"NPS": 2, "suction_head": -20}),
        (chiller, {"mass_flow": 2}),
        (lambda **changes: network(**changes).solve(), {"NPSH_required": 30}),
    ],
)
def test_a_result_keeps_its_warnings_through_pickle(make, changes):
    with pytest.warns(BrineWarning) as issued:
        result = make(**changes)
    assert pickle.loads(pickle.dumps(result)).warnings == tuple(str(each.message) for each in issued)
    assert issued[0].filename == __file__ and make().warnings == ()


def test_a_flow_keeps_the_warnings_from_building_its_network():
    with pytest.warns(BrineWarning) as issued:
        net = network(NPSH_required=30).pipe("header", "a", "b", diameter=80, length=9)
        net.tank("vent", P=400, T=255).device("shut", "vent", "b", Kv=0)
        flow = pickle.loads(pickle.dumps(net)).solve()
    assert sorted(flow.warnings) == sorted(str(each.message) for each in issued)
    assert [message.split(":")[0] for message in flow.warnings] == [
        "In 'vent'",
        "In 'header'",
        "Pump 'P1' will cavitate",
        "Pump 'P2' will cavitate",
    ]
