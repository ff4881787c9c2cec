"""Imports other people's files: sheets, then tables, then named columns, then a case."""
