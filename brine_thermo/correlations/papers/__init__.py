"""The published correlations, with one module for each paper."""
