"""The Inputs page: tables, settings and the problems list. Private."""
