"""Phase diagrams of one or two solutes. Stored files name `PhaseDiagram` in this module."""

from __future__ import annotations

import os
from dataclasses import dataclass
from typing import TYPE_CHECKING, Any

from ..brine import Brine
from ..equilibrium import invariants
from ..errors import BrineError
from ..output.summary import align_columns
from ..solutes import canonical
from ..units.systems import Converter, si
from . import drawing

if TYPE_CHECKING:
    import pandas as pd
    from matplotlib.figure import Figure


@dataclass(frozen=True, eq=False)
class PhaseDiagram:
    """The result of `phase_diagram`. Printing it lists the invariant points.

    Attributes
    ----------
    solutes : tuple of str
        The names of the solutes.
    invariants : DataFrame
        A row for each eutectic or peritectic, coldest first. It has `T` in K, the `solids` joined by "+", and
        the liquid's mass fraction of each solute. With two solutes, those of each solute alone are included.
    """

    solutes: tuple[str, ...]
    invariants: pd.DataFrame

    def __getstate__(self) -> dict[str, Any]:
        """Store the table as plain lists, because pickles of pandas objects depend on its release."""
        return vars(self) | {"invariants": self.invariants.to_dict("list")}

    def __setstate__(self, state: dict[str, Any]) -> None:
        import pandas as pd

        vars(self).update(state | {"invariants": pd.DataFrame(state["invariants"])})

    def plot(self, path: str | os.PathLike[str] | None = None) -> Figure:
        """Draw the diagram. This needs matplotlib.

        For one solute, it shows the phases at each concentration and temperature. For two, it shows the first
        solid on cooling and the temperature at which that solid forms.

        Parameters
        ----------
        path : str or Path, optional
            Where to save the figure.

        Returns
        -------
        matplotlib.figure.Figure
        """
        first, *second = map(canonical, self.solutes)
        if second:
            figure = drawing.liquidus_surface(first, second[0], self.invariants)
        else:
            figure = drawing.fields(first, self.invariants)
        if path is not None:
            figure.savefig(path)
        return figure

    def _text(self, convert: Converter = si) -> str:
        if self.invariants.empty:
            return (
                f"No eutectic or peritectic of {' + '.join(self.solutes)} is known within the model's range."
            )
        T, unit = convert(self.invariants["T"].to_numpy(), "K")
        rows = [["solids", f"T ({unit})", *(f"{name} (% by mass)" for name in self.solutes)]]
        for each, solids, w in zip(T, self.invariants.solids, self.invariants[list(self.solutes)].to_numpy()):
            rows.append([solids, f"{each:.2f}", *(f"{100 * x:.2f}" for x in w)])
        return align_columns(rows, "<" + ">" * (1 + len(self.solutes)))

    def __str__(self) -> str:
        return self._text()


def phase_diagram(*solutes: str) -> PhaseDiagram:
    """The phase diagram of one or two solutes in water at 1 atm, by the recommended model.

    Parameters
    ----------
    *solutes : str
        One or two names.

    Returns
    -------
    PhaseDiagram

    Notes
    -----
    Only the solids in docs/solids.md are known, and only points within the model's range are listed.

    Examples
    --------
    >>> print(phase_diagram("NaCl"))
    solids           T (K)  NaCl (% by mass)
    ice+NaCl.2H2O   252.00             23.09
    NaCl+NaCl.2H2O  273.12             26.26
    """
    import pandas as pd

    records = tuple(map(canonical, solutes))
    if not 1 <= len(set(records)) == len(records) <= 2:
        raise BrineError(
            f"A phase diagram needs one solute, or two different ones, but it was given {solutes!r:.100}."
        )
    for solute in records:
        if not solute.built_in:
            raise BrineError(f"{solute} is a fit, which has no phase diagram. Fit.plot shows its ice line.")
    Brine(dict.fromkeys(records, 0.01))  # raises if the two cannot be mixed
    groups = dict.fromkeys([*((each,) for each in records), tuple(sorted(records, key=lambda x: x.order))])
    points = sorted((point for each in groups for point in invariants.of_solutes(each)), key=lambda x: x.T)
    names = tuple(each.name for each in records)
    rows = [(point.T, "+".join(point.solids), *(point.w.get(x, 0.0) for x in records)) for point in points]
    return PhaseDiagram(names, pd.DataFrame(rows, columns=["T", "solids", *names]))
