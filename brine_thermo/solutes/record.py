"""The record of a solute. docs/architecture.md describes the data from which it is read."""

from __future__ import annotations

import math
from collections.abc import Mapping, Sequence
from typing import Any, NamedTuple

import numpy as np

from ..data import files
from ..errors import BrineError
from ..numerics import SLACK, Mask, Real, between
from ..water import Wagner
from .refit import Refit, refit_from

#: Version of the record's layout. Users' saved fits and pickles hold it.
FORMAT = 1
PROPERTIES = ("density", "viscosity", "heat_capacity", "thermal_conductivity")
#: The number of coefficients in each row of a polynomial: one for each power of the temperature variable.
TERMS = 6
#: The activity models that a record may name. "none" is for a solute whose freezing points are unknown.
_MODELS = ("pitzer", "neutral", "ice_line", "none")


class Limits(NamedTuple):
    """The range of a property: its limits of temperature (K) and of mass fraction."""

    T: Sequence[float]
    w: Sequence[float]
    #: Whether the range continues above its highest temperature, up to the boiling point at 1 atm.
    to_boil: bool = False
    #: Whether the limit on w applies to the total of all solutes in a mixture.
    counts_all: bool = False
    #: Cuts that trim the rectangle to a user's data, or at a solid that is not modelled:
    #: a T + b w + c ≤ 0 for each (a, b, c).
    cuts: Sequence[Sequence[float]] = ()

    def admits(self, T: Real, w: Real) -> Mask:
        inside = between(T, *self.T) & between(w, *self.w)
        for a, b, c in self.cuts:
            inside = inside & (a * T + b * w + c <= SLACK)
        return inside

    def lowest_T(self, w: float) -> float:
        """The lowest temperature in range at one mass fraction."""
        return max([self.T[0], *(-(b * w + c) / a for a, b, c in self.cuts if a < 0)])


class Solid(NamedTuple):
    """A crystal of `species` and `water` that takes part in equilibria."""

    name: str
    species: Mapping[str, float]
    correction: Sequence[float]  # our own addition to ln K
    density: float  # kg/m³
    heat_capacity: Sequence[float]  # at 25 °C, J/(mol K), and its slope with temperature
    heat_of_solution: float  # absorbed on dissolving to infinite dilution at 25 °C, J/mol
    source: str
    published: Sequence[float] = ()  # log10 K
    water: int = 0
    #: The highest temperature at which ln K is known. Another solid, or the liquid, is stable above it.
    T_max: float = math.inf
    #: Below this temperature a solid that we do not know takes part of its place.
    T_min: float = 0.0
    #: Whether it forms only in traces, so that a property call ignores it.
    trace: bool = False
    #: The ln(saturation ratio) up to which a freezing point is still given, if it is not the usual allowance.
    #: It covers the measured freezing points just past the model's eutectic.
    eutectic_allowance: float | None = None


class Property(NamedTuple):
    """The data of a record for one property."""

    coefficients: Sequence[Any]
    limits: Limits
    sources: Sequence[str]
    uncertainty: Any
    estimate: str  # what was estimated because there are no measurements, or ''
    #: The highest mass fraction with data at each temperature of the band's grid, if the range goes on.
    data_end: Sequence[float] = ()


class Solute:
    """One solute, checked as it is read. Records compare by identity, so that caches can key on them."""

    #: The activity parameters that a user has refitted, in a record from `with_refit`.
    refit: Refit | None = None

    def __init__(self, data: Mapping[str, Any], *, built_in: bool = False) -> None:
        self.data, self.built_in = data, built_in
        try:
            self._read(data)
            self._check()
        except (KeyError, TypeError, ValueError, AttributeError, IndexError) as error:
            name = data.get("name", "a solute") if isinstance(data, Mapping) else "a solute"
            fault = f"it lacks {error}" if isinstance(error, KeyError) else error
            raise BrineError(f"The record of {name!s:.60} is not valid: {fault}.") from error

    def _read(self, data: Mapping[str, Any]) -> None:
        if data["format"] != FORMAT:
            raise ValueError(f"it has format {data['format']!r:.20}, and this release reads format {FORMAT}")
        self.name: str = data["name"]
        #: The position among the solutes of a composition. Users' solutes come last.
        self.order: float = data.get("order", math.inf)
        self.aliases: Sequence[str] = data.get("aliases", ())
        self.CAS: str = data.get("CAS", "")
        #: kg/mol; NaN for a user's solute, whose fit needs none.
        self.molar_mass: float = data["molar_mass"] if self.built_in else math.nan
        #: Whether it is a product that is used undiluted, and so has a mass fraction of 1.
        self.ready_mixed: bool = data.get("ready_mixed", False)

        #: "mass", or "volume" for a user's fit by volume. The density of such a fluid's concentrate is
        #: unknown, so a composition holds its volume fraction in place of a mass fraction.
        self.basis: str = data.get("basis", "mass")

        ions = data.get("ions", {})
        self.charges: dict[str, int] = {ion: each["charge"] for ion, each in ions.items()}
        #: Moles of each ion, or of the molecule itself, from one mole.
        self.species: dict[str, float] = {ion: each["count"] for ion, each in ions.items()} or {self.name: 1}
        self.volatility = Wagner(**data["volatility"]) if "volatility" in data else None
        self.solids = tuple(Solid(name, **each) for name, each in data.get("solids", {}).items())

        self.limits = Limits(**data["range"])
        self.w_max: float = self.limits.w[1]
        self.activity: Mapping[str, Any] = data["activity"]
        self.properties = {
            name: Property(
                each["coefficients"] if name in PROPERTIES else (),
                Limits(**{**data["range"], **each.get("range", {})}),
                each["sources"],
                each["uncertainty"],
                each.get("estimate", ""),
                each.get("data_end", ()),
            )
            for name, each in data["properties"].items()
        }

        mixing = data["mixing"] if self.built_in else {}
        self.family: str = mixing.get("family", "")
        #: Families and solutes with which there is a basis for a mixture.
        self.mixes_with: Sequence[str] = mixing.get("mixes_with", ())
        #: The ions with which it reacts, and the outcome of each reaction in words.
        self.reacts_with: Mapping[str, str] = mixing.get("reacts_with", {})
        #: kg per kg of water in a solution that counts as equally strong (see `correlations.polynomials`).
        self.equal_strength: float = mixing["equal_strength"] if self.built_in else math.nan
        #: Coefficients of each property's own term for a mixture with another solute, or any of a family.
        self.pairs: Mapping[str, Mapping[str, Any]] = mixing.get("pairs", {})

    def _check(self) -> None:
        if not isinstance(self.name, str) or not self.name:
            raise ValueError("its name is not text")
        if self.basis not in ("mass", "volume"):
            raise ValueError(f"it cannot have the basis {self.basis!r:.30}")
        model = self.activity["model"]
        if model not in _MODELS or self.built_in == (model in ("ice_line", "none")):
            raise ValueError(f"it cannot have the activity model {model!r:.30}")
        if (model == "pitzer") != bool(self.charges):
            raise ValueError("it must have both ions and Pitzer's model, or neither")
        if abs(sum(self.species[ion] * z for ion, z in self.charges.items())) > 1e-9:
            raise ValueError("the charges of its ions do not cancel")
        if (model == "ice_line") and not np.isfinite(
            [*self.activity["coefficients"], self.activity["slack"]]
        ).all():
            raise ValueError("its ice line is not made of numbers")
        needed = {"ice_line": ["freezing_point"], "none": []}.get(
            model, [*PROPERTIES, "water_activity", "freezing_point"]
        )
        if lacking := [name for name in needed if name not in self.properties]:
            raise KeyError(lacking[0])
        for name, each in self.properties.items():
            (T_low, T_high), (w_low, w_high) = each.limits.T, each.limits.w
            if not (0 < T_low <= T_high < math.inf and 0 <= w_low <= w_high <= 1):
                raise ValueError(f"the range of its {name} is impossible")
            if not np.isfinite([a + b + c for a, b, c in each.limits.cuts]).all():
                raise ValueError(f"the outline of its {name} is not made of numbers")
            rows = np.array(each.coefficients, dtype=float)
            if name in PROPERTIES and (rows.shape[1:] != (TERMS,) or not np.isfinite(rows).all()):
                raise ValueError(f"its {name} needs rows of {TERMS} numbers")

    @property
    def per_cent(self) -> str:
        """The unit in which its concentration is shown."""
        return "vol %" if self.basis == "volume" else "%"

    @property
    def forms_hydrates(self) -> bool:
        """Whether it is one solid compound, and so may be sold with water of crystallisation."""
        return bool(self.CAS) and "pure_density" not in self.data

    @property
    def relatives(self) -> list[Solute]:
        """This record, and those whose parameters and solids it builds on."""
        return [self, *map(load, self.activity.get("builds_on", ()))]

    def require_refittable(self) -> None:
        """Raise unless the solute can be part of a mixture whose activity model is refitted."""
        if not self.built_in or len(self.relatives) > 1:
            why = "it is a blend of several salts" if self.built_in else "it has no activity model"
            raise BrineError(f"{self} cannot be part of a refitted mixture, because {why}.")

    def with_refit(self, refit: Refit | None) -> Solute:
        """The record of the same solute that carries this refit, or none."""
        if refit is self.refit:
            return self
        if refit is None:
            return load(self.name)
        if self.name not in refit.records:
            self.require_refittable()
            record = object.__new__(Solute)
            vars(record).update(vars(self), refit=refit)
            refit.records.setdefault(self.name, record)
        return refit.records[self.name]

    @property
    def is_standard(self) -> bool:
        """Whether its name alone identifies it: it is built in, and carries no refit."""
        return self.built_in and self.refit is None

    def __reduce__(self) -> tuple[Any, ...]:
        if self.refit:
            return restore, (self.name, self.refit.text)
        return restore, (self.name if self.built_in else self.data,)

    def __str__(self) -> str:
        return self.name

    def __repr__(self) -> str:
        return f"<Solute {self.name}>"


_loaded: dict[str, Solute] = {}


def load(name: str) -> Solute:
    """A built-in solute, read on first use. Concurrent threads get the same record."""
    return _loaded.get(name) or _loaded.setdefault(
        name, Solute(files.read_json(f"solutes/{name}"), built_in=True)
    )


def restore(stored: str | Mapping[str, Any], refit: str = "") -> Solute:
    """A built-in solute from its name, or a user's from its data. Pickles name this function."""
    solute = load(stored) if isinstance(stored, str) else Solute(stored)
    return solute.with_refit(refit_from(refit)) if refit else solute
