"""The optional arguments that every simulation takes."""

from __future__ import annotations

from dataclasses import dataclass

from ..errors import BrineError
from .checks import within_limits
from .surface import Packaging


@dataclass(frozen=True)
class Settings:
    """The fields are arguments of `simulate`, which describes them."""

    packaging: Packaging | None = None
    diffusivity: float | None = None
    refinement: float = 1.0
    extrapolate: bool = False
    skin: float | None = None
    water_loss: float | None = None

    def __post_init__(self) -> None:
        for name in ("diffusivity", "refinement", "skin", "water_loss"):
            if getattr(self, name) is not None or name == "refinement":
                object.__setattr__(self, name, within_limits(getattr(self, name), name))
        for name in ("skin", "water_loss"):
            if getattr(self, name):
                self.require_uptake(name)

    @property
    def has_uptake(self) -> bool:
        """Whether solutes may cross the surface."""
        return self.packaging is None and self.diffusivity != 0 and self.skin != 0

    def require_uptake(self, name: str) -> None:
        """Raise if the argument `name` has no meaning, because no solute crosses the surface."""
        if not self.has_uptake:
            cause = "packaging" if self.packaging else "diffusivity=0" if self.diffusivity == 0 else "skin=0"
            raise BrineError(
                f"{name} needs an uptake of solute, but {cause} keeps all solutes out. Leave out one of the "
                "two."
            )
