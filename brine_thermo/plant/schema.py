"""Which class each table of a plant file stands for."""

from __future__ import annotations

from typing import Any

from .. import immersion, pipe
from ..pipe import parts

FORMAT = 1
MAX_BYTES = 5_000_000
#: The value of a limit that does not apply, since TOML has no null.
NONE = "none"
_PARTS = (
    parts.Vessel,
    parts.Tank,
    parts.Pipe,
    parts.Valve,
    parts.CheckValve,
    parts.Device,
    parts.Evaporator,
    parts.Pump,
    parts.Tee,
)
#: The classes of a network's parts, by their `kind`.
PARTS = {each.method: each for each in _PARTS}
#: For each key whose tables have a `kind`, the class of each kind.
KINDS: dict[str, dict[str, Any]] = {
    "shape": {
        name.lower(): getattr(immersion, name)
        for name in ("Slab", "Cylinder", "Sphere", "Brick", "Ellipsoid")
    },
    "exchanger": {"plates": pipe.Plates, "tubes": pipe.Tubes},
    "events": {"load": immersion.Load, "addition": immersion.Addition, "set_point": immersion.SetPoint},
}
#: The class of the tables under each other key.
CLASSES: dict[str, Any] = {
    "packaging": immersion.Packaging,
    "stages": immersion.Stage,
    "then": immersion.Stage,
}
#: The keys that hold a list of tables.
LISTS = ("stages", "then", "events")
#: The keys that hold a number without a unit.
NUMBERS = ("Cv", "DN", "K", "K_laminar", "Kv", "NPS", "channels", "chevron_angle", "count", "enlargement",
           "passes", "refinement", "rpm", "water_loss")  # fmt: skip
#: The keys that hold text or a list of texts, although another class has a quantity of the same name.
NODES = ("start", "end")
