"""Specs, plans, their execution and the results folder."""
