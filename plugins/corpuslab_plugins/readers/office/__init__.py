"""The documents of word processors. In each, the line numbers count the paragraphs."""
