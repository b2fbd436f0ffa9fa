"""python -m gt_lcc is the gt-lcc command."""

import sys

from gt_lcc.cli import main

if __name__ == "__main__":
    sys.exit(main())
