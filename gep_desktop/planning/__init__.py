"""Portfolios, solvers and results. Private: the public API is in `gep_desktop`."""
