import sys

from . import lyapunov, resultant

met = [resultant.run(), *lyapunov.run()]
sys.exit(0 if all(met) else 1)
