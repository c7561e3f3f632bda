"""From a case and a scenario to its start, its drag, its lifetime and its Monte Carlo samples."""
