"""Density models behind one interface, and the arrays that the kernels read them from."""
