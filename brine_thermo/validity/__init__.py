"""Checks that a state is liquid and in range, their error messages, and inverse problems that use them."""
