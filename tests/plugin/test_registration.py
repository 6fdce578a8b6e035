"""`register`, `unregister`, `registered` and `attach`."""

import json
import threading

import pytest
import thermo
from thermo import ChemicalConstantsPackage, Mixture, Stream

from brine_thermo import Brine, BrineError, plugin

CALCIUM, SODIUM = ["water", "calcium chloride"], ["water", "sodium chloride"]


def four(mixture):
    return mixture.rho, mixture.mu, mixture.Cp, mixture.k


def through_json(obj):
    return type(obj).from_json(json.loads(json.dumps(obj.as_json())))


def test_registering_is_opt_in_reversible_and_nests():
    hooks = Mixture.set_TP_sources, thermo.PropertyCorrelationsPackage.__init__
    assert all(hook.__module__.startswith("thermo") and not hasattr(hook, "__wrapped__") for hook in hooks)
    with plugin.registered():
        plugin.register()
        with plugin.registered():
            pass
        assert Mixture(SODIUM, ws=[0.8, 0.2]).ViscosityLiquidMixture.method == plugin.METHOD == "brine_thermo"
    plugin.unregister()
    assert hooks == (Mixture.set_TP_sources, thermo.PropertyCorrelationsPackage.__init__)
    assert Mixture(SODIUM, ws=[0.8, 0.2]).ViscosityLiquidMixture.method == "Laliberte"


@pytest.mark.parametrize(("IDs", "solute"), [(SODIUM, "NaCl"), (CALCIUM, "CaCl2")])
def test_attach_changes_one_object_only(IDs, solute):
    state = Brine({solute: 0.2}).at(263.15)
    assert four(plugin.attach(Mixture(IDs, ws=[0.8, 0.2], T=263.15))) == pytest.approx(state[1:])
    assert plugin.attach(Stream(IDs, ws=[0.8, 0.2], T=263.15, m=2)).Q == pytest.approx(2 / state.rho)
    package = plugin.attach(plugin.attach(ChemicalConstantsPackage.from_IDs(IDs)[1]))
    assert through_json(package).ViscosityLiquidMixture(263.15, 1e5, ws=[0.8, 0.2]) == pytest.approx(state.mu)
    assert Mixture(IDs, ws=[0.8, 0.2]).ViscosityLiquidMixture.method == "Laliberte"
    with pytest.raises(BrineError, match="attach takes"):
        plugin.attach("brine")


def test_registering_in_threads_and_within_blocks():
    def is_on():
        return hasattr(Mixture.set_TP_sources, "__wrapped__")

    entered, may_leave = threading.Event(), threading.Event()

    def other():
        with plugin.registered():
            entered.set()
            may_leave.wait(30)

    (thread := threading.Thread(target=other)).start()
    entered.wait(30)
    with plugin.registered():
        may_leave.set()
        thread.join()
        assert is_on()
    assert not is_on()
    with plugin.registered():
        plugin.register()
    assert is_on()
    plugin.unregister()
    assert not is_on()
