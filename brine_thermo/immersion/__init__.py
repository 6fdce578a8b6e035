"""Chilling, freezing and thawing food in a brine bath (docs/immersion.md)."""

from .calibrating import calibrate
from .calibration import Calibration
from .events import Addition, Load, SetPoint
from .film_coefficient import heat_transfer_coefficient
from .food import FOODS, Food
from .freezer import Freezer, size_freezer
from .freezing_times import pham_time, plank_time
from .line import Line, simulate_line
from .results import History, Profile, Simulation
from .shapes import Brick, Cylinder, Ellipsoid, Slab, Sphere
from .simulation import simulate
from .stages import Stage
from .surface import Packaging
from .tank import Tank, TankHistory
from .tank_simulation import simulate_tank

__all__ = [
    "FOODS",
    "Addition",
    "Brick",
    "Calibration",
    "Cylinder",
    "Ellipsoid",
    "Food",
    "Freezer",
    "History",
    "Line",
    "Load",
    "Packaging",
    "Profile",
    "SetPoint",
    "Simulation",
    "Slab",
    "Sphere",
    "Stage",
    "Tank",
    "TankHistory",
    "calibrate",
    "heat_transfer_coefficient",
    "pham_time",
    "plank_time",
    "simulate",
    "simulate_line",
    "simulate_tank",
    "size_freezer",
]
