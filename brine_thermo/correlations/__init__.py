"""Property methods: the recommended model, published correlations, users' fits, and their catalogue."""
