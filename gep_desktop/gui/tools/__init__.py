"""Dialogs that turn series and parameters into wind scenarios and load blocks."""
