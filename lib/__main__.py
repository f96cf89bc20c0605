"""``python -m lib`` is the ``grid-aggregation`` command."""

from lib.cli import main

raise SystemExit(main())
