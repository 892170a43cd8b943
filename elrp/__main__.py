"""`python -m elrp` is the command `elrp`."""

from elrp.cli import main

raise SystemExit(main())
