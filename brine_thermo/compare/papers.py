"""The data tables of the source papers, in the form that `rank` takes."""

from __future__ import annotations

import pandas as pd

from .. import solutes
from ..data import files as data_files
from ..errors import BrineError

_PAPERS = {"NaCl": ("simion2015_nacl", "Simion 2015"), "CaCl2": ("grigoras2016_cacl2", "Grigoras 2016")}


def paper_data(property: str, solute: str | None = None) -> pd.DataFrame:
    """The data that the source papers tabulate for a property, as measurements for `rank`.

    Parameters
    ----------
    property : str
        "density" or "viscosity" (NaCl and CaCl2), or "freezing_point". Freezing points that are marked as
        doubtful are left out.
    solute : str, optional
        Keep only the rows in which this is the only solute.

    Returns
    -------
    DataFrame
        The columns are `T`, the mass fraction of each solute, `value` in SI, `source` and `note`.

    References
    ----------
    Simion et al. (2015); Grigoraș et al. (2016); Tello Alonso et al. (2011). See docs/methods.md.

    Examples
    --------
    >>> list(paper_data("viscosity", "NaCl").columns)
    ['T', 'NaCl', 'value', 'source', 'note']
    """
    if property == "freezing_point":
        table = pd.read_csv(data_files.data_path("papers/tello2011_endpoints.csv"), comment="#")
        table = table[~table.note.fillna("").str.startswith("doubtful")].rename(columns={"Tf_K": "value"})
        table = table.rename(columns=lambda column: str(solutes.find(column.removeprefix("w_")) or column))
    elif property in ("density", "viscosity"):
        parts = []
        for name, (stem, source) in _PAPERS.items():
            part = pd.read_csv(data_files.data_path(f"papers/{stem}_{property}.csv"), comment="#")
            fractions = {each: part.w * (each == name) for each in _PAPERS}
            parts.append(
                pd.DataFrame(
                    {
                        "T": part.T_K,
                        **fractions,
                        "value": part.iloc[:, 3],
                        "source": source,
                        "note": part.note,
                    }
                )
            )
        table = pd.concat(parts)
    else:
        raise BrineError(
            f"The papers have no table of {property}. Choose density, viscosity or freezing_point."
        )
    if solute is not None:
        name = solutes.canonical(solute).name
        others = [column for column in table if solutes.find(column) and column != name]
        table = table[(table[others] == 0).all(axis=1)].drop(columns=others)
        if table.empty:
            raise BrineError(
                f"The papers have no table of {property} for {name}. "
                "Leave out the solute to get all the rows."
            )
    return table.fillna({"note": ""}).reset_index(drop=True)
