"""The result of `make`. Stored files name `Recipe` in this module, so the class must stay here."""

from __future__ import annotations

import math
from collections.abc import Iterator
from dataclasses import dataclass, field

from ..brine import Brine, access
from ..concentration.notation import WATER_DENSITY
from ..output.summary import Entry, Report
from ..units.systems import Converter, si

_BY_MASS, _BY_VOLUME = "% by mass", "% by volume"


def _optional(label: str, value: float | str | None, unit: str = "", full_label: str = "") -> Entry:
    """An entry for a value that is None when it is outside the range of the model."""
    return Entry(label, "none in range") if value is None else Entry(label, value, unit, full_label)


@dataclass(frozen=True, kw_only=True)
class Recipe(Report):
    """What to weigh out for a batch of brine, from `make`. Printing it gives a summary with units.

    Attributes
    ----------
    brine : Brine
        The brine that the recipe makes.
    current : Brine or None
        The brine in the batch before the correction. It is None for a new batch.
    mass : float
        Mass of the new batch, or of the existing batch before anything is added, [kg]
    final_mass : float
        Mass of the finished batch, [kg]
    water : float
        Water to add. It does not include the water in the products, [kg]
    water_volume : float
        Volume of that water at 20 °C, [m³]
    products : dict
        Mass of product to add, by the name of the solute that it supplies, [kg]
    assays : dict
        Mass fraction of anhydrous solute in each product, by solute, [-]
    product_names : dict
        Name of each product, by solute. It is the name of the hydrate, or else that of the solute.
    product_volumes : dict
        Volume at 20 °C of each product that is a pure liquid, by solute, [m³]
    volume_fractions : dict
        Volume fraction at 20 °C of each liquid solute in the finished brine, [-]
    freezing_point : float or None
        Temperature at which ice forms in the finished brine, [K]
    first_solid, T_first_solid : str or None, float or None
        The first solid that forms on cooling, and its temperature. They are None if no solid forms within
        the model's range. If the freezing point was not measured, they are None and NaN, [K]
    sg : float or None
        Specific gravity at 60 °F, for checking the batch with a hydrometer. Like `freezing_point`, it is None
        outside the model's range, and NaN if a user's fit lacks the property, [-]
    T, T_mixed : float, float or None
        Temperature of all the parts before mixing, and of the batch after it if no heat is lost. The second
        is None if it is not known, and `notes` then says why, [K]
    notes : tuple of str
        Remarks on the temperature after mixing.
    warnings : tuple of str
        The warnings that were raised while the recipe was made.

    Notes
    -----
    For a fluid that was fitted by volume, the masses of water and product are NaN. Measure out the
    concentrate in `product_volumes`, and add water up to the volume of the batch.

    Examples
    --------
    >>> from brine_thermo.recipes import make
    >>> recipe = make(Brine(NaCl=0.19), mass=50)
    >>> recipe.products, recipe.water, recipe.first_solid
    ({'NaCl': 9.5}, 40.5, 'ice')
    """

    brine: Brine
    current: Brine | None
    mass: float
    water: float
    products: dict[str, float] = field(hash=False)
    assays: dict[str, float] = field(hash=False)
    product_names: dict[str, str] = field(hash=False)
    product_volumes: dict[str, float] = field(hash=False)
    volume_fractions: dict[str, float] = field(hash=False)
    freezing_point: float | None
    first_solid: str | None
    T_first_solid: float | None
    sg: float | None
    T: float
    T_mixed: float | None
    notes: tuple[str, ...]

    _title = "Recipe for a bath"

    @property
    def final_mass(self) -> float:
        return self.mass if self.current is None else self.mass + self.water + sum(self.products.values())

    @property
    def water_volume(self) -> float:
        return self.water / WATER_DENSITY

    @property
    def _is_by_volume(self) -> bool:
        return any(solute.basis == "volume" for solute in access.composition(self.brine))

    def _brine_entries(self) -> Iterator[Entry]:
        w = self.brine.composition
        mixed = len(w) > 1
        yield Entry("solute", " + ".join(w) or "none")
        yield Entry("concentration", sum(w.values()), _BY_VOLUME if self._is_by_volume else _BY_MASS)
        for name in w if mixed else ():
            yield Entry(f"  {name}", w[name], _BY_MASS, f"concentration of {name} by mass")
        for name, x in () if self._is_by_volume else self.volume_fractions.items():
            label = f"  {name}" if mixed else "  at 20 °C"
            yield Entry(label, x, _BY_VOLUME, f"concentration of {name} by volume at 20 °C")
        if self.freezing_point is not None or self.first_solid in (None, "ice"):
            yield _optional("freezing point", self.freezing_point, "K")
        # Without a solid, `T_first_solid` is None if none forms in range, and NaN if that is not known.
        yield _optional("first solid on cooling", self.first_solid or self.T_first_solid)
        if self.first_solid:
            yield Entry("  which forms at", self.T_first_solid, "K", "temperature of the first solid")
        yield Entry("specific gravity at 60 °F", math.nan if self.sg is None else self.sg)

    def _product_entries(self) -> Iterator[Entry]:
        for solute, mass in self.products.items():
            name = self.product_names[solute]
            label = name if len(self.products) > 1 or name != solute else "product"
            yield Entry(f"  {label} to add", mass, "kg", f"mass of {name} product to add")
            if solute in self.product_volumes:
                yield Entry("  which fills", self.product_volumes[solute], "L", f"volume of {name} to add")
            yield Entry("  of assay", self.assays[solute], "%", f"assay of the {name} product")

    def _entries(self) -> Iterator[Entry]:
        yield from self._brine_entries()
        yield from self._batch_entries()
        yield Entry("temperature before mixing", self.T, "K")
        yield Entry("temperature after mixing", math.nan if self.T_mixed is None else self.T_mixed, "K")

    def _batch_entries(self) -> Iterator[Entry]:
        water_volume = Entry("  its volume at 20 °C", self.water_volume, "L", "volume of water to add")
        if self._is_by_volume:
            ((name, volume),) = self.product_volumes.items()
            yield Entry("batch", self.mass, "kg", "mass of the batch")
            yield Entry("  concentrate to add", volume, "L", f"volume of {name} to add")
            yield Entry(
                "  then add water up to", volume / self.volume_fractions[name], "L", "volume of the batch"
            )
            return
        if self.current is None:
            yield Entry("batch", self.mass, "kg", "mass of the batch")
            yield Entry("  water", self.water, "kg", "water to add")
            yield water_volume
            yield from self._product_entries()
            return
        w_now = sum(self.current.composition.values())
        yield Entry("concentration now", w_now, _BY_MASS, "concentration before the correction")
        yield Entry("batch", self.mass, "kg", "mass of the batch before the correction")
        if self.water:
            yield Entry("  water to add", self.water, "kg", "water to add")
            yield water_volume
        if not self.water or any(self.products.values()):
            yield from self._product_entries()
        yield Entry("finished batch", self.final_mass, "kg", "mass of the finished batch")

    def _text(self, convert: Converter = si) -> str:
        return "\n".join([super()._text(convert), *self.notes])
