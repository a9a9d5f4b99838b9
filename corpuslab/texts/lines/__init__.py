"""Splits text into the lines that n-grams stay within: file lines, paragraphs or sentences."""
