"""A fit's equations as text."""

from __future__ import annotations

from ..correlations.polynomials import T_CENTRE, T_VOGEL
from ..solutes import Solute
from ..units.quantities import UNITS
from ..water import T0

_LEFT = {"density": ("1/rho", "rho"), "viscosity": ("ln(mu)", "mu"), "heat_capacity": ("Cp", "Cp"),
         "thermal_conductivity": ("k", "k")}  # fmt: skip
#: High powers cancel heavily, so a reader needs nearly every digit.
_DIGITS = 12


def _term(coefficient: float, **powers: int) -> str:
    factors = [name if power == 1 else f"{name}^{power}" for name, power in powers.items() if power]
    return f"{'-' if coefficient < 0 else '+'} {' * '.join([f'{abs(coefficient):.{_DIGITS}g}', *factors])}"


def text(record: Solute, property: str, limits: str) -> str:
    """One property's equation, a term to a line, with the meaning of its symbols and its range."""
    symbols = [] if record.ready_mixed else [f"w is the {record.basis} fraction of {record}"]
    if property == "freezing_point":
        left, result, coefficients = "Tf", "Tf", record.activity["coefficients"]
        terms = [_term(T0), *(_term(-b, r=i) for i, b in enumerate(coefficients, 1))]
        if record.ready_mixed:
            terms = [_term(T0 - coefficients[0])]
        else:
            symbols.insert(0, "r = w / (1 - w)")
    else:
        (left, result), rows = _LEFT[property], record.properties[property].coefficients
        if record.ready_mixed:
            rows = [[sum(column) for column in zip(*rows)]]
        terms = [_term(a, w=i, x=j) for i, row in enumerate(rows) for j, a in enumerate(row) if a]
        symbols.insert(0, f"x = (T - {T_CENTRE:g}) / (T - {T_VOGEL:g}) with T in K")
    first, *others = terms
    lines = [f"{left} = {first.removeprefix('+ ')}", *(f"{' ' * len(left)} {term}" for term in others)]
    return "\n".join(
        [*lines, f"where {', '.join([*symbols, f'{result} is in {UNITS[property]}'])}.", f"Range: {limits}."]
    )
