"""Turns the cells of a table into numbers in SI."""
