"""Every measured speed, or those of the parts named. The exit status is 1 if a target is missed."""

import sys
from importlib import import_module

parts = sys.argv[1:] or ["commands", "gallery", "algebra", "spectrum", "growth"]
met = [target for part in parts for target in import_module(f"benchmarks.{part}").run()]
sys.exit(0 if all(met) else 1)
