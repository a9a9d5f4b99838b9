"""The terminal application, `corpuslab explore`. Every number in it comes from the Python API."""
