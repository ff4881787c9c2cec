"""The network and market clearing. Private: the public API is in `gep_desktop`."""
