"""`python -m raygem.colmap` is the `raygem-colmap` command."""

import sys

from .._colmap_command import main

if __name__ == "__main__":
    sys.exit(main())
