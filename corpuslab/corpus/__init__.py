"""Finds the texts that a command names, and reads them."""
