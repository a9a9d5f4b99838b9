"""Turns decoded text into tokens: normalisation, lines, offsets in the source, and search."""
