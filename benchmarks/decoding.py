"""Decodes a folder of Shift_JIS files and does nothing else, as a baseline for reading speed."""

import sys
from pathlib import Path

print(sum(len(path.read_bytes().decode("cp932")) for path in Path(sys.argv[1]).iterdir()))
