import sys

from . import resultant

sys.exit(0 if resultant.run() else 1)
