"""The `gep` command. Private: the public API is in `gep_desktop`."""
