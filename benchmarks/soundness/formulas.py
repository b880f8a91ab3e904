"""The prover beside QEPCAD B, on random small formulas. Small coefficients make tangencies and thin sets common."""

from __future__ import annotations

import re
import subprocess
from collections import Counter
from random import Random

from symdyn.algebra.errors import Undecidable
from symdyn.algebra.formula import Formula, compare, conjunction, disjunction
from symdyn.algebra.rational import ZERO, Rat, product
from symdyn.prove.effort import Effort
from symdyn.prove.solver import solve

_OPERATORS = ("<", "<=", "=", "!=", ">=", ">", "<", ">", "=", "<=")


def _polynomial(random: Random, names: str) -> tuple[Rat, str]:
    terms = [(random.choice((-2, -1, -1, 1, 1, 2, 3)), random.choices(names, k=random.randint(0, 2))) for _ in range(3)]
    value = sum((c * product(map(Rat.of, factors)) for c, factors in terms), ZERO)
    text = " ".join(f"{'-' if c < 0 else '+'} {abs(c)} {' '.join(factors)}" for c, factors in terms)
    if random.random() < 0.2:
        other, more = _polynomial(random, names) if random.random() < 0.6 else (value, f"0 {text}")
        return value * other, f"(0 {text}) ({more})"
    return value, f"0 {text}"


def random_formula(random: Random, names: str) -> tuple[Formula, str]:
    """With its text for QEPCAD, which is made apart from symdyn's normal form."""
    clauses = [[((Rat.of(x), x), random.choice((">", ">=", "<")))] for x in names if random.random() < 0.6]
    for _ in range(random.randint(2, 4)):
        clauses.append(
            [(_polynomial(random, names), random.choice(_OPERATORS)) for _ in range(random.choice((1, 1, 2)))]
        )
    formula = conjunction(disjunction(compare(value, op) for (value, _), op in clause) for clause in clauses)
    texts = (" \\/ ".join(f"{text} {op.replace('!', '/')} 0" for (_, text), op in clause) for clause in clauses)
    return formula, " /\\ ".join(f"[{text}]" for text in texts)


def qepcad(text: str, names: str) -> bool | None:
    script = f"[]\n({','.join(names)})\n0\n{''.join(f'(E {x})' for x in names)}[{text}].\nfinish\n"
    try:
        run = subprocess.run(
            ["qepcad", "-t", "5", "+N4000000"], input=script, capture_output=True, text=True, timeout=10
        )
    except subprocess.TimeoutExpired:
        return None
    found = re.search(r"quantifier-free formula:\s*(TRUE|FALSE)", run.stdout)
    return found[1] == "TRUE" if found and "WARNING" not in run.stdout else None


def tally(number: int, seed: int = 0) -> tuple[Counter[str], list[str]]:
    counts, faults, random = Counter[str](), [], Random(seed)
    for _ in range(number):
        formula, text = random_formula(random, names := random.choice(("x", "xy", "xy", "xyz", "xyz")))
        try:
            ours = solve(formula, Effort(seed=random.randrange(3), nlsat_seconds=2)) is not None
        except Undecidable:
            counts["undecided"] += 1
            continue
        theirs = qepcad(text, names)
        outcome = "no answer from QEPCAD" if theirs is None else f"both {'' if ours else 'un'}satisfiable"
        counts["WRONG" if theirs not in (None, ours) else outcome] += 1
        faults += [text] * (theirs not in (None, ours))
    return counts, faults
