"""A network, an immersion line or a tank as one TOML file (docs/plant-files.md)."""

from .files import load, save
from .job import Job

__all__ = ["Job", "load", "save"]
