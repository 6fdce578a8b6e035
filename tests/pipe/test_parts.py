"""The parts of a network keep what the user gave, and those of release 0.2.0 are converted without loss."""

import dataclasses
import pickle

import pytest

from brine_thermo import Brine, BrineError, pipe
from brine_thermo.pipe import parts
from brine_thermo.pipe.links import Link, upgrade_branch
from tools.fixtures import as_link

CURVE = [(0.02, 6.0), (0.0, 12.0), (0.01, 10.5)]


def network(fittings):
    net = pipe.Network(Brine(CaCl2=0.25)).tank("tank", P=2e5, T=260).pump("P1", "tank", "a", curve=CURVE)
    net.pipe("main", "a", "b", diameter=0.08, length=90, fittings=fittings, K=2)
    return net.device("load", "b", "tank", Kv=60)


def test_parts_keep_the_arguments_as_they_were_given():
    net = pickle.loads(pickle.dumps(network({"Gate valve": 2, "elbow": 6})))
    pump, main, load = net._links.values()
    assert net._tanks == {"tank": parts.Tank(name="tank", P=2e5, T=260)}
    assert (list(pump.curve), pump.speed, pump.efficiency) == (CURVE, 1, 0.7)
    assert (main.fittings, main.K, main.T_ambient) == ({"Gate valve": 2, "elbow": 6}, 2, None)
    assert (load.Kv, load.heat, load.T_out) == (60, None, None)


def test_fittings_are_counted_and_copied():
    counts = {"elbow": 2}
    from_dict, from_iterator = network(counts), network(iter(["elbow", "elbow"]))
    counts["elbow"] = 99
    assert from_dict._links == from_iterator._links


def test_a_changed_copy_of_a_part_is_validated_and_recalculated():
    main = network({"entrance": 1, "exit": 1})._links["main"]
    assert main.loss_coefficients(main.sizes[0]) == (2 + 0.5 + 1, 160)  # Hooper's coefficients
    assert dataclasses.replace(main, K=0).loss_coefficients(main.sizes[0])[0] == 1.5
    with pytest.raises(BrineError, match="length"):
        dataclasses.replace(main, length=-1)


def test_a_flow_is_not_affected_by_later_changes_to_its_network():
    net = network(None)
    flow = net.solve()
    net.device("bypass", "a", "tank", Kv=10)
    assert [part.name for part in flow._parts.branches] == ["P1", "main", "load"]


@pytest.mark.parametrize(
    ("kind", "values"),
    [
        (parts.Pipe, {"diameter": 0.1, "length": 9.0, "roughness": 1e-5}),
        (parts.Pipe, {"diameter": 0.1, "length": 9.0, "K": 3.0, "K_laminar": 800.0, "rise": -2.0}),
        (parts.Pipe, {"diameter": 80.0, "length": 9.0, "U": 4.0, "T_ambient": 290.0}),
        (parts.Device, {}),
        (parts.Device, {"Kv": 0.0}),
        (parts.Device, {"Kv": 40.0, "heat": -5e3}),
        (parts.Device, {"T_out": 260.0}),
        (parts.Pump, {"curve": ((0.0, 9.0), (0.1, 1.0)), "speed": 0.0, "efficiency": 0.6}),
        (parts.Pump, {"curve": ((0.0, 9.0), (0.1, 1.0)), "speed": 0.8, "NPSH_required": 3.0}),
    ],
)
def test_every_kind_of_stored_link_converts_without_loss(kind, values):
    link = Link("x", "a", "b", **values)
    part = upgrade_branch(link)
    assert type(part) is kind and repr(as_link(part)) == repr(link)
    assert all(getattr(part, name) == value for name, value in values.items())
