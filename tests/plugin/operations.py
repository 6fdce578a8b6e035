"""A varied list of operations in thermo. `python -m tests.plugin.operations SEED` runs them in one order."""

import json
import pickle
import random
import sys
import warnings

from thermo import EquilibriumStream, Mixture, Stream

from brine_thermo import BrineError, plugin

GLYCOL = ["water", "ethylene glycol"]


def stream(names, ws, m, T):
    return Stream(names, ws=ws, m=m, T=T, P=101325.0)


def state(mixture):
    return [mixture.T, mixture.H, mixture.S, mixture.rho, mixture.mu]


def warmed():
    mixture = pickle.loads(pickle.dumps(Mixture(GLYCOL, ws=[0.6, 0.4], T=260.0)))
    mixture.flash_caloric(H=mixture.H + 2e4, P=2e5)
    return state(mixture)


def flashed(names, ws, **specs):
    result = EquilibriumStream(plugin.flasher(names, solids=True), ws=ws, m=1.0, P=1e5, **specs)
    return [result.T, result.H(), result.S(), result.rho_mass(), *result.betas]


OPERATIONS = {
    "inhibited": lambda: state(Mixture([*GLYCOL, "sodium nitrite"], ws=[0.57, 0.4, 0.03], T=280.0)),
    "glycol": lambda: state(Mixture(GLYCOL, ws=[0.6, 0.4], T=260.0)),
    "reversed": lambda: state(Mixture(GLYCOL[::-1], ws=[0.59, 0.41], T=300.0)),
    "concentrate": lambda: state(Mixture(GLYCOL, ws=[0.3, 0.7], T=300.0)),
    "warmed": warmed,
    "sum": lambda: state(stream(["water"], [1], 80, 293.15) + stream(GLYCOL[1:], [1], 20, 293.15)),
    "salted": lambda: state(
        stream(["water"], [1], 80, 333.15) + stream(["sodium chloride"], [1], 20, 293.15)
    ),
    "two salts": lambda: state(Mixture(["calcium chloride", "water", "sodium chloride"], ws=[0.1, 0.8, 0.1])),
    "salt": lambda: state(Mixture(["water", "sodium chloride"], ws=[0.8, 0.2], T=263.15)),
    "hot": lambda: state(Mixture(["water", "sodium chloride"], ws=[0.9, 0.1], T=400.0, P=1e6)),
    "frozen": lambda: state(Mixture(["water", "sodium chloride"], ws=[0.95, 0.05], T=250.0)),
    "sugar": lambda: state(Mixture(["water", "sucrose", "ethanol"], ws=[0.7, 0.2, 0.1])),
    "slurry": lambda: flashed(["water", "NaCl"], [0.9, 0.1], T=260.0),
    "plateau": lambda: flashed(["water", "NaCl"], [0.9, 0.1], H_mass=-2.6e6),
    "hydrate": lambda: flashed(["CaCl2", "water", "NaCl"], [0.15, 0.75, 0.1], T=243.0),
    "seawater": lambda: flashed(["water", "sea_salt"], [0.965, 0.035], T=280.0),
}


def run(names):
    results = {}
    with plugin.registered(), warnings.catch_warnings():
        warnings.simplefilter("ignore")
        for name in names:
            try:
                results[name] = OPERATIONS[name]()
            except BrineError as error:
                results[name] = str(error)
    return results


if __name__ == "__main__":
    print(json.dumps(run(random.Random(sys.argv[1]).sample(list(OPERATIONS), len(OPERATIONS)))))
