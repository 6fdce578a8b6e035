"""What the adapters share: importing a host, naming a brine, and judging a host's results."""

from __future__ import annotations

import base64
import hashlib
import json
import math
from collections.abc import Iterable
from importlib import import_module
from types import ModuleType

import numpy as np

from ..brine import Brine, access, limits, margins, storage
from ..brine.access import require_single_brine
from ..errors import BrineError, prefix_errors

#: The step of a table of properties, K. Between its points viscosity is linear to 0.1 %.
_STEP = 0.5
#: Enthalpy and entropy are zero here at 1 atm, as for CoolProp's solutions, K.
T_REFERENCE = 293.15


class MissingHostError(BrineError, ImportError):
    """The other simulator is not installed."""


def import_host(module: str, extra: str) -> ModuleType:
    """A host's module, or an error that says what to install."""
    try:
        return import_module(module)
    except ImportError as error:
        raise MissingHostError(
            f"This needs {module.partition('.')[0]}, which cannot be imported ({error}).",
            advice=f"Install it, or this package's {extra!r} extra: "
            f"pip install '.[{extra}]' in a clone of brine_thermo.",
        ) from error


def reference(brine: Brine, property: str) -> float:
    """The "enthalpy" or "entropy" at `T_REFERENCE`. Being only an offset, it needs no liquid there."""
    return getattr(brine, property)(T_REFERENCE, extrapolate=True, metastable=True)


def encode_brine(brine: Brine) -> str:
    """Text from which `restored` makes the same brine in any process, with its methods and any fit."""
    return base64.urlsafe_b64encode(json.dumps(storage.as_data(brine)).encode()).decode()


def decode_brine(text: str) -> Brine:
    try:
        return storage.from_data(json.loads(base64.urlsafe_b64decode(text)))
    except (KeyError, TypeError, ValueError) as error:
        raise BrineError(f"The stored brine cannot be read: {error}.") from None


def is_plain(brine: Brine) -> bool:
    """Whether its composition says all about it."""
    built_in = all(solute.built_in for solute in access.composition(brine))
    return built_in and not access.chosen_methods(brine)


def fluid_name(brine: Brine) -> str:
    """Such as "NaCl=0.1;CaCl2=0.15". Other methods, or a fit, add a mark that tells it from its like."""
    shares = require_single_brine(brine).composition.items()
    text = ";".join(f"{solute}={w!r}" for solute, w in shares) or "water=1"
    return (
        text if is_plain(brine) else f"{text}#{hashlib.sha256(encode_brine(brine).encode()).hexdigest()[:8]}"
    )


def temperatures(brine: Brine, most: int = 1000) -> np.ndarray:
    """At most so many temperatures for a table, from end to end of the span in which the brine is known."""
    low, high = limits.liquid_span(brine)
    low, high = math.ceil(low * 100 - 1e-7) / 100, math.floor(high * 100 + 1e-7) / 100
    step = _STEP * math.ceil((high - low) / _STEP / (most - 3))
    inside = np.arange(math.ceil((low - T_REFERENCE) / step + 0.01), (high - T_REFERENCE) / step - 0.01)
    return np.array([low, *(T_REFERENCE + step * inside), high])


def check_states(brine: Brine, states: Iterable[tuple[str, float]]) -> float:
    """Raise unless the brine is liquid and in range at each place's temperature. Returns the least margin."""
    ordered = sorted(states, key=lambda state: state[1])
    for place, T in (ordered[0], ordered[-1]):
        with prefix_errors(f"At {place}"):
            limits.require_liquid(brine, T)
    return margins.freeze_margin(brine, ordered[0][1], f"At {ordered[0][0]}, ")
