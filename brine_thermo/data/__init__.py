"""The coefficients, solute records and published tables that ship with the package."""
