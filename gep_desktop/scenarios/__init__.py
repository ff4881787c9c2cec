"""Outages, wind and load blocks. Private: the public API is in `gep_desktop`."""
