"""Corpora that linguists have split into tokens and tagged. The text is the tokens as written."""
