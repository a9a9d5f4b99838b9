"""Bytes, archives and encodings: the Source that a reader is given, and the Document it returns."""
