"""Workbooks, importers, projects and reports. Private: the public API is in `gep_desktop`."""
