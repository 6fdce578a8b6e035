"""Stores one object of every class that users can store, in tests/data/stored/VERSION.

It never replaces a file. For a release, run it with the oldest TESPy that we support, because that version
cannot open the exports of a newer one. Then run it again with the newest TESPy, and with pandapipes.
"""

from __future__ import annotations

import dataclasses
import gzip
import hashlib
import json
import pickle
from collections.abc import Callable, Iterator, Mapping
from importlib.metadata import version
from importlib.util import find_spec
from pathlib import Path
from typing import Any

import numpy as np
import pandas as pd
import thermo

import brine_thermo
from brine_thermo import Brine, BrineError, BrineWarning, fitting, immersion, pipe, plugin, recipes
from brine_thermo.adapters import coolprop, pandapipes, tespy
from brine_thermo.pipe import links, parts
from brine_thermo.pipe.design import arguments_of
from brine_thermo.plant import Job, save

STORED = Path(__file__).parent.parent / "tests/data/stored"
BATH = Brine(NaCl=0.05, CaCl2=0.2)
#: The state of the thermo objects.
STATE = {"T": 260.0, "P": 1e5, "zs": [0.95, 0.05]}
#: An array with more elements than this is recorded as its shape and a hash.
LONG = 8


def made_up(T: Any, w: Any) -> dict[str, Any]:
    """The properties of a coolant that does not exist."""
    return {
        "density": 1100 + 500 * w - 0.4 * T,
        "viscosity": 1e-3 * np.exp(5 * w + (290 - T) / 40),
        "heat_capacity": 3600 - 2000 * w + T,
        "thermal_conductivity": 0.3 - 0.3 * w + 1e-3 * T,
        "freezing_point": 273.15 - 70 * w / (1 - w),
    }


def fits() -> dict[str, fitting.Fit]:
    """One fit of each kind: a new solute, a ready-mixed product, and a method for a built-in solute."""
    T, w = (each.ravel() for each in np.meshgrid(np.linspace(250, 290, 5), [0.3, 0.35, 0.4]))
    data = {"T": T} | made_up(T, w)
    return {
        "solute": fitting.fit(data | {"coolant": w}, "coolant"),
        "product": fitting.fit({name: x[:5] for name, x in data.items()}, "Product"),
        "method": fitting.fit(
            {"T": T, "CaCl2": w - 0.05, "viscosity": data["viscosity"]}, "CaCl2", method="lab"
        ),
    }


def brines() -> dict[str, Brine]:
    solute, product, method = fits().values()
    return {
        "mixed": BATH,
        "paper": Brine(CaCl2=0.25).using(viscosity="grigoras2016_eq11"),
        "solute": solute.brine(0.35),
        "product": product.brine(),
        "method": method.brine(0.27),
    }


def properties() -> list[Any]:
    states = BATH.at(260.0), BATH.at([260.0, 270.0]), BATH.activity(260.0), BATH.crystallization()
    return [*states, BATH.slurry(244.0), *BATH.methods("density"), Brine(sea_salt=[0.03, 0.04])]


def errors() -> Iterator[Exception]:
    for brine, T in ((BATH, "cold"), (BATH, 450.0), (BATH, 230.0), (brines()["product"], 260.0)):
        try:
            brine.water_activity(T)
        except BrineError as error:
            yield error
    yield BrineWarning("Look again.")


def plant() -> list[Any]:
    net = pipe.Network(brines()["paper"]).tank("tank", P=2e5, T=255.0)
    net.pump("P1", "tank", "a", curve=[(0.0, 12.0), (0.01, 10.5), (0.02, 6.0)])
    net.pipe("main", "a", "b", diameter=0.08, length=90, fittings={"elbow_90": 6}, U=2, T_ambient=290)
    net.device("chiller", "b", "tank", Kv=60, T_out=255.0)
    plates = pipe.Plates(area=20, channels=30, width=0.35, gap=0.0025, length=0.8, chevron_angle=60)
    loop = pipe.size_loop(
        BATH, T_supply=255.0, T_return=258.0, duty=1e5, length=80, T_start=290, T_ambient=295
    )
    return [
        *(net, net.solve(), loop, loop.tried[0], plates, pipe.Tubes(count=200, diameter=0.016, length=3)),
        pipe.pressure_drop(BATH, 255.0, mass_flow=[1, 2], diameter=0.05, length=30),
        pipe.rate_chiller(BATH, plates, T_in=262.0, mass_flow=14, T_evaporation=253.0, h_refrigerant=3000),
    ]


def design() -> list[Any]:
    tubes = pipe.Tubes(count=200, diameter=0.016, length=3, passes=4)
    net = pipe.Network(BATH).vessel("buffer", P=2e5, volume=2).pump("P1", "buffer", "a", rpm=2900)
    net.check_valve("C1", "a", "b", Cv=200).tee("c", branch="near")
    net.pipe("main", "b", "c", length=80, schedule="PE SDR11", insulation=0.02, T_ambient=295, humidity=0.6)
    for name in ("near", "far"):
        net.pipe(name, "c", f"{name} in", length=30, exclude=[2.5]).valve(
            f"V {name}", f"{name} in", name, mass_flow=8
        )
        net.device(f"{name} load", name, "d", UA=4e3, T_ambient=275, dP=2e4, at_flow=8)
    flow = net.chiller("E1", "d", "buffer", tubes, T_evaporation=251, h_refrigerant=3e3, T_out=260).solve()
    return [net, flow, flow.network, flow.expansion_vessel(P_relief=5e5, T_max=300)]


def freezing() -> list[Any]:
    food, shape = immersion.Food.named("shrimp"), immersion.Cylinder(0.015, length=0.06)
    job = {"T_brine": 257.0, "T_initial": 283.0, "T_target": 263.0, "velocity": 0.2}
    wrap = immersion.Packaging(1e-4)
    stages = [
        immersion.Stage(BATH, T=257.0, velocity=0.2, duration=120),
        immersion.Stage(None, T=250.0, h=15, duration=60, name="drain"),
    ]
    run = immersion.simulate(food, shape, BATH, **job)
    tank = immersion.simulate_tank(food, shape, BATH, food_mass=100, brine_mass=900, capacity=2e4, **job)
    return [
        *(food, shape, wrap, *stages, run, run.history, run.profile, tank, tank.history),
        *(immersion.Slab(0.02), immersion.Sphere(0.03)),
        *(immersion.Brick(0.02, 0.04, 0.08), immersion.Ellipsoid(0.02, 0.04, 0.08)),
        immersion.simulate_line(food, shape, stages, T_initial=283.0, packaging=wrap),
        immersion.size_freezer(food, shape, BATH, throughput=0.2, T_rise=1, **job),
    ]


def schedules() -> list[Any]:
    gel = immersion.Food.from_table(T=[250, 300], enthalpy=[0, 2e5], thermal_conductivity=0.5, density=1e3)
    ball, job = immersion.Sphere(0.03), {"T_brine": 257.0, "T_initial": 283.0, "h": 300}
    events = [
        immersion.Load(60, 50, food=immersion.Food.named("cheese_mozzarella")),
        immersion.Addition(90, 20, "ice", 270.0),
        immersion.SetPoint(90, 258.0),
    ]
    tank = immersion.simulate_tank(
        gel, ball, BATH, food_mass=100, brine_mass=900, capacity=2e4, duration=600, **job, events=events,
        then=immersion.Stage(None, h=0, duration=60),
    )  # fmt: skip
    log = {"time": tank.history.time, "T": tank.history.T_core, "T_brine": tank.history.T_brine}
    return [gel, *events, tank, immersion.calibrate(log, gel, ball, BATH, start=0)]


def described() -> dict[str, Any]:
    """What is stored as plant files: networks to rate and to design, a line and a tank."""
    results = {type(each): each for each in (*freezing(), *schedules())}
    fitted = pipe.Network(brines()["solute"]).tank("a", P=2e5, T=265.0).tank("b", P=1e5, T=265.0)
    for i in range(5):
        fitted.pipe(f"floor {i}", "a", "b", NPS=1, length=300)
    return {
        "rating": plant()[0],
        "design": design()[0],
        "fitted": fitted,
        "line": Job("line", **results[immersion.Line]._inputs),
        "tank": Job("tank", **results[immersion.Tank]._inputs),
    }


def refit() -> fitting.ActivityFit:
    lab = {"NaCl": [0.05, 0.1, 0.15], "ethanol": 0.1, "freezing_point": [264.2, 258.9, 252.4]}
    return fitting.fit_activity(lab, "recommended")


def mixing() -> list[Any]:
    return [
        (refitted := refit()),
        refitted.brine(NaCl=0.1, ethanol=0.1),
        recipes.formulate(["NaCl", "CaCl2"], 250.0),
        recipes.make(BATH, mass=500, assay={"CaCl2": "CaCl2.2H2O"}),
        recipes.make(brines()["paper"], volume=2, assay=0.77, current=Brine(CaCl2=0.2)),
        recipes.combine([(75, "ice", 270.0), (25, "NaCl", 280.0)]),
        BATH.equilibrium(235.0),
        (icy := Brine(NaCl=0.05).with_ice(2.0)),
        icy.slurry(ice_fraction=0.2),
        pipe.size_loop(icy, T_supply=269.3, T_return=271.0, duty=3e5, length=80),
        BATH.equilibrium(enthalpy=[-2e5, 0.0]),
        brine_thermo.phase_diagram("NaCl", "CaCl2"),
    ]


def abstract_state() -> coolprop.AbstractState:
    state = coolprop.AbstractState("INCOMP", "MPG")
    state.set_mass_fractions([0.4])
    state.update(coolprop.PT_INPUTS, 2e5, 260.0)
    return state


def own_objects() -> list[Any]:
    """An object of every public class that does not depend on thermo."""
    return [
        *brines().values(),
        *fits().values(),
        *properties(),
        *errors(),
        *plant(),
        *freezing(),
        *schedules(),
        *design(),
        *mixing(),
        abstract_state(),
        described()["tank"],
    ]


def of_thermo() -> dict[str, Any]:
    """The thermo objects that can be stored both as a pickle and as thermo's JSON."""
    components = ["water", "CaCl2"]
    flasher = plugin.flasher(components)
    package = flasher.correlations
    fit = fits()["solute"].register()
    own = plugin.property_package(["water", "coolant"])[1].ViscosityLiquidMixture
    fit.unregister()
    return {
        "uniquac": plugin.ExtendedUNIQUAC(components, STATE["T"], STATE["zs"]),
        "pitzer": plugin.Pitzer(components, STATE["T"], STATE["zs"]),
        "refitted": plugin.Pitzer(["water", "NaCl", "ethanol"], STATE["T"], [0.9, 0.05, 0.05], fit=refit()),
        "flasher": flasher,
        "result": flasher.flash(**STATE),
        "frozen": plugin.flasher(components, solids=True).flash(**STATE | {"T": 235.0}),
        "package": package,
        "fitted": own,
    }


def as_link(part: parts.Branch) -> links.Link:
    """A part of a network in the form of release 0.2.0. It is the inverse of `links.upgrade_branch`."""
    given = {name: x for name, x in vars(part).items() if name in links.Link._fields and x is not None}
    if isinstance(part, parts.Pipe):
        given |= dict(zip(("K", "K_laminar"), part.loss_coefficients(part.sizes[0])))
    return links.Link(**given)


def plain(value: Any) -> Any:
    """The contents of a stored object, in types that JSON can hold."""
    if isinstance(value, Brine | fitting.Fit | fitting.ActivityFit):
        return repr(value)
    # A network is recorded in the form of release 0.2.0, so that the records of all releases can be compared.
    if isinstance(value, parts.Layout):
        return plain([value.brine, {tank.name: tank for tank in value.tanks}, value.branches])
    if isinstance(value, parts.Tank):
        return [value.P, value.T]
    if isinstance(value, parts.Branch):
        return plain(
            as_link(value)._asdict()
            | {"fittings": getattr(value, "fittings", {}), "arguments": arguments_of(value)}
        )
    if isinstance(value, coolprop.AbstractState):
        return value.__getstate__()
    if isinstance(value, pd.DataFrame):
        return plain(value.to_dict("split"))
    if isinstance(value, np.ndarray) and value.size > LONG:
        return [list(value.shape), hashlib.sha256(value.astype("<f8").tobytes()).hexdigest()[:16]]
    if isinstance(value, np.ndarray | np.generic):
        return plain(value.tolist())
    if hasattr(value, "_asdict"):
        return plain(value._asdict())
    if isinstance(value, Mapping):
        return {str(name): plain(each) for name, each in value.items()}
    if isinstance(value, list | tuple):
        return list(map(plain, value))
    if dataclasses.is_dataclass(value):
        return plain({field.name: getattr(value, field.name) for field in dataclasses.fields(value)})
    if isinstance(value, Exception):
        return plain(vars(value) | {"message": str(value)})
    return plain(vars(value)) if isinstance(value, pipe.Network | Job) else value


def headline(item: pipe.Network | Job) -> float:
    """One number that depends on the whole job: a network's flow times its drop, or the heat removed."""
    result = item.solve()
    if isinstance(result, pipe.Flow):
        return float((result.links.dP * result.links.mass_flow).abs().sum())
    return float(result.heat_removed if isinstance(result, immersion.Line) else result.loads[0].heat_removed)


def streams() -> dict[str, Any]:
    """The thermo objects that can be stored only as a pickle."""
    with plugin.registered():
        found = {
            "mixture": thermo.Mixture(["water", "calcium chloride"], **STATE),
            "stream": thermo.Stream(["water", "calcium chloride"], m=2.0, **STATE),
        }
    return found | {"flow": thermo.EquilibriumStream(plugin.flasher(["water", "CaCl2"]), m=2.0, **STATE)}


def tespy_export(brine: Brine) -> Any:
    """The export of a TESPy network that cools 1 kg/s from 270 to 260 K."""
    from tespy.components import SimpleHeatExchanger, Sink, Source
    from tespy.connections import Connection
    from tespy.networks import Network

    cooler, network = SimpleHeatExchanger("cooler", dp=0), Network(iterinfo=False)
    inlet = Connection(
        Source("a"), "out1", cooler, "in1", label="in", m=1, p=2e5, T=270, **tespy.fluid(brine)
    )
    network.add_conns(inlet, Connection(cooler, "out1", Sink("b"), "in1", T=260))
    network.solve("design")
    return network.export()


def file_of(host: str) -> str:
    """The name of the file for the installed version of a simulator. TESPy changed its format in 0.12."""
    has_new_format = host == "tespy" and tuple(map(int, version(host).split(".")[:2])) >= (0, 12)
    return "tespy-0.12.json" if has_new_format else f"{host}.json"


def pandapipes_net(brine: Brine) -> str:
    """The JSON of a pandapipes network in which 0.05 kg/s at 260 K flows through 100 m of 25 mm pipe."""
    import pandapipes as pp

    net = pp.create_empty_network(fluid=pandapipes.fluid(brine), add_stdtypes=False)
    a, b = pp.create_junctions(net, 2, pn_bar=5, tfluid_k=260.0)
    pp.create_ext_grid(net, a, p_bar=5, t_k=260.0)
    pp.create_pipe_from_parameters(net, a, b, length_km=0.1, inner_diameter_mm=25)
    pp.create_sink(net, b, 0.05)
    return pp.to_json(net)


def main() -> None:
    folder = STORED / brine_thermo.__version__
    folder.mkdir(exist_ok=True)
    objects = own_objects()
    files: dict[str, Callable[[], Any]] = {
        "objects.pickle": lambda: objects,
        "contents.json": lambda: [[type(each).__name__, plain(each)] for each in objects],
        "thermo.pickle": lambda: of_thermo() | streams(),
        "thermo.json": lambda: {name: each.as_json() for name, each in of_thermo().items()},
    }
    for host, store in (("tespy", tespy_export), ("pandapipes", pandapipes_net)):
        if find_spec(host):
            files[file_of(host)] = lambda store=store: {name: store(each) for name, each in brines().items()}
    for name, make in files.items():
        if not (path := folder / f"{name}.gz").exists():
            data = pickle.dumps(make(), 5) if name.endswith("pickle") else json.dumps(make()).encode()
            path.write_bytes(gzip.compress(data, mtime=0))
    for name, fit in fits().items():
        if not (path := folder / f"fit-{name}.json").exists():
            fit.save(path)
    for name, item in described().items():
        if not (path := folder / f"plant-{name}.toml").exists():
            save(item, path)
    if not (path := folder / "plant-results.json").exists():
        path.write_text(json.dumps({name: headline(item) for name, item in described().items()}) + "\n")


if __name__ == "__main__":
    main()
