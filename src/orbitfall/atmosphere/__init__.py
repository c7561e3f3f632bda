"""Density models, space weather and solar futures."""
