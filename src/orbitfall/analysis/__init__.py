"""Lifetimes, comparisons, validation, uncertainty and verdicts."""
