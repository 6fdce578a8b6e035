"""Reads tables as people write them (docs/input.md). `states.read` is the entry point.

A header passes through these modules in order:

1. `files` and `formats` turn a file into rows of text.
2. `layout.tables` finds the header row and the titles, and applies the user's `--column`.
3. `layout.wide` turns a wide table into one with a row for each value.
4. `layout.headers` gives each header its meaning, and `layout.titles` reads the titles.
5. `layout.detection` decides which column is used for what, and refuses what is unclear.
6. `values` converts the cells to SI, and `account` reports what was read.

Anything that may affect the state of the brine is either used or refused by name.
"""
