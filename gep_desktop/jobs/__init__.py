"""Work in a child process. Private: the public API is in `gep_desktop`."""
