"""The window. Private: the public API is in `gep_desktop`."""
