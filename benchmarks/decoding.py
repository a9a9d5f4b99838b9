"""The yardstick for reading an archive: a bare loop that only decodes its files."""

import sys
from pathlib import Path

print(sum(len(path.read_bytes().decode("cp932")) for path in Path(sys.argv[1]).iterdir()))
