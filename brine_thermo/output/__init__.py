"""How results leave the package: printed summaries, plots, files and spreadsheets."""
