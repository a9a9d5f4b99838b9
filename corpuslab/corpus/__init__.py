"""Finds, reads and selects the texts that a command names. Also the library and the cache."""
