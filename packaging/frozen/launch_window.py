"""The packaged `sadispatch-gui`."""

import sys

from sadispatch_gui.cli.main import window_main

sys.exit(window_main())
