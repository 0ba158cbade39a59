"""Readers of the public corpora and of our own, with their splits and downloads."""
