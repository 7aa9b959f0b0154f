"""`python -m halfmoon` is the `halfmoon` command."""

import sys

from halfmoon._cli import main

sys.exit(main())
