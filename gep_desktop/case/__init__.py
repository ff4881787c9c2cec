"""The schema, the immutable case and its checks. Private: the public API is in `gep_desktop`."""
