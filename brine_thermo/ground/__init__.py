"""Private helpers that know nothing of brines: arithmetic, input checks, data files and summaries."""
