"""Checks against identities, other codes and observed decays."""
