"""The effect of pressure on the enthalpy and entropy of an incompressible liquid.

No other property in the package depends on pressure.
"""

from __future__ import annotations

from ..numerics import Real
from ..water import ATMOSPHERE

#: The highest pressure in range, Pa. At this pressure a real brine is about 0.4 % denser than at 1 atm.
P_MAX = 1e7


def enthalpy(T: Real, P: Real, rho: Real, beta: Real) -> Real:
    """The change in enthalpy from 1 atm to P: (P - P0) (v - T dv/dT), J/kg."""
    return (P - ATMOSPHERE) * (1 - beta * T) / rho


def entropy(T: Real, P: Real, rho: Real, beta: Real) -> Real:
    """The change in entropy from 1 atm to P: -(P - P0) dv/dT, J/(kg K)."""
    return -(P - ATMOSPHERE) * beta / rho


TERMS = {"enthalpy": enthalpy, "entropy": entropy}
