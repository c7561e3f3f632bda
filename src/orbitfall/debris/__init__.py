"""The objects in low orbit, their flux on a spacecraft, and estimates of the probability of a collision."""
