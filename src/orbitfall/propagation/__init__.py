"""Averaged and direct integration of a decaying orbit."""
