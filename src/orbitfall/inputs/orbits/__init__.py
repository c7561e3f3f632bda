"""Orbit files, one module a format."""
