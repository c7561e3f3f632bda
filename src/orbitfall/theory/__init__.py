"""Lauwerier's Technical Note TN 17, equation by equation. Lengths are in km and times in seconds."""
