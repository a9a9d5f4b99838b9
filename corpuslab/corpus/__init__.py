"""Finds, reads and selects a command's texts. Also stores named texts, and caches counts."""
