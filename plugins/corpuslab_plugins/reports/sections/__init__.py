"""The built-in sections of the style report: each method, with its presentation."""
