import sys

from damagepath.cli import main

sys.exit(main())
