"""The packaged `sadispatch`."""

import sys

from sadispatch_gui.cli.main import main

sys.exit(main())
