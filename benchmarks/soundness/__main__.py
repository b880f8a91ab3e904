"""Every mutant of the corpus, and 2000 formulas. The exit status is 1 if a verdict is wrong."""

import sys

from . import formulas, mutants

faults = []
for name, tally in (("mutants", lambda: mutants.tally(mutants.STUDIES)), ("formulas", lambda: formulas.tally(2000))):
    counts, found = tally()
    print(
        f"{counts.total()} {name}: {', '.join(f'{n} {what}' for what, n in counts.most_common())}",
        *found,
        sep="\n",
        flush=True,
    )
    faults += found
sys.exit(bool(faults))
