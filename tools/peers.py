"""PHREEQC, as a source of activities and equilibria for fitting, testing and timing."""

from __future__ import annotations

from collections.abc import Iterable, Mapping
from functools import cache

import numpy as np
from phreeqc import Phreeqc

from brine_thermo.equilibrium.system import system_of
from brine_thermo.solutes import Solute, built_in, canonical, dissociate, molalities

_IONS = {"Na+": "Na+", "K+": "K+", "Ca2+": "Ca+2", "Mg2+": "Mg+2", "Cl-": "Cl-"}
#: PHREEQC's name for each solid.
_PHASES = {
    "ice": "Ice(s)",
    "NaCl": "Halite",
    "NaCl.2H2O": "Hydrohalite",
    "KCl": "Sylvite",
    "CaCl2.6H2O": "Antarcticite",
    "MgCl2.12H2O": "MgCl2:12H2O",
    "MgCl2.8H2O": "MgCl2:8H2O",
    "MgCl2.6H2O": "Bischofite",
    "KMgCl3.6H2O": "Carnallite",
}


@cache
def _loaded(database: str) -> Phreeqc:
    solver = Phreeqc()
    solver.LoadBuiltInDatabase(database)
    return solver


def phreeqc(database: str, states: Iterable[tuple[float, Mapping[Solute, float]]]) -> dict[str, np.ndarray]:
    """Run PHREEQC for states of (T, molalities).

    The result holds ln(activity) under "water", ln(saturation ratio) under "ice", the Debye–Hückel slope
    under "A", and the sum of the ions' ln γ under the name of each salt.
    """
    punched = {"water": 'LA("H2O")', "ice": 'SI("Ice(s)")', "A": "APHI"}
    punched |= {ion: f'LG("{name}")' for ion, name in _IONS.items()}
    lines = ["SELECTED_OUTPUT", "-reset false", "-high_precision true", "USER_PUNCH"]
    lines += ["-headings " + " ".join(punched), "10 PUNCH " + ", ".join(punched.values())]
    for number, (T, m) in enumerate(states, 1):
        lines += [f"SOLUTION {number}", f"temp {T - 273.15}", "units mol/kgw", "pH 4"]  # no hydrolysis
        lines += [f"{ion.rstrip('2+-')} {amount}" for ion, amount in dissociate(m).items()]
    solver = _loaded(database)
    if solver.RunString("\n".join([*lines, "END"])):
        raise RuntimeError(solver.GetErrorString())
    output = solver.GetSelectedOutput()
    ln = {key: np.log(10) * np.array(column) for key, column in output.items()}
    known = (salt for salt in built_in() if salt.species.keys() <= _IONS.keys())
    salts = {salt.name: sum(n * ln[ion] for ion, n in salt.species.items()) for salt in known}
    return {"water": ln["water"], "ice": ln["ice"], "A": np.array(output["A"]), **salts}


def phreeqc_solids(database: str, T: float, w: Mapping[str, float]) -> dict[str, float]:
    """The mass of each solid in 1 kg of a chloride brine at equilibrium, by PHREEQC. It needs some liquid."""
    solutes = {canonical(name): fraction for name, fraction in w.items()}
    system = system_of(tuple(solutes))
    names = [name for name in system.names if name in _PHASES]
    lines = ["SOLUTION 1", "temp 25", "units mol/kgw", "pH 4", f"-water {1 - sum(w.values())}"]
    lines += [f"{ion.rstrip('2+-')} {amount}" for ion, amount in dissociate(molalities(solutes)).items()]
    lines += ["REACTION_TEMPERATURE 1", f"{T - 273.15}", "EQUILIBRIUM_PHASES 1"]
    lines += [f"{_PHASES[name]} 0 0" for name in names]
    lines += ["SELECTED_OUTPUT", "-reset false", "-high_precision true", "USER_PUNCH"]
    lines += ["-headings " + " ".join(names), "10 PUNCH " + ", ".join(f'EQUI("{_PHASES[x]}")' for x in names)]
    solver = _loaded(database)
    if solver.RunString("\n".join([*lines, "END"])):
        raise RuntimeError(solver.GetErrorString())
    moles = solver.GetSelectedOutput()
    return {name: moles[name][-1] * system.solid_masses[system.names.index(name)] for name in names}
