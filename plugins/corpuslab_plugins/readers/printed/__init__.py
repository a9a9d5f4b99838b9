"""Printed pages: PDF, OCR formats, and text with form feeds."""
