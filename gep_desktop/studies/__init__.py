"""Sweeps and studies. Private: the public API is in `gep_desktop`."""
