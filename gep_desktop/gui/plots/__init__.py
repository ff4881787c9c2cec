"""Themed, exportable plots."""
