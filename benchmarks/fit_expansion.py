"""Fit the packaged expansion of NRLMSISE-00 again, after a change to its grid: python benchmarks/fit_expansion.py"""

from orbitfall.atmosphere import expansion, expansion_fit

for model, path in expansion.PACKAGED.items():
    path.write_bytes(expansion_fit.fit(model))
