"""Reads quantities and tables as people write them (docs/input.md).

What may be part of a brine is understood, or refused by name.
Where two readings are plausible, both are offered.
"""
