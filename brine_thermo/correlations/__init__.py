"""The methods: a module for each paper, the recommended model, users' fits, and their catalogue."""
