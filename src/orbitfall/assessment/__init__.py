"""Verdicts under the disposal rules, remedies and sweeps."""
