"""The two ways in which exact arithmetic declines to answer."""


class Undefined(ArithmeticError):
    """A term has no real value: a zero denominator, or an argument outside a function's domain."""


class Undecidable(Exception):
    """No method that we have settles the question. The message says why."""
