"""File formats. Each module turns a file into rows of text."""
