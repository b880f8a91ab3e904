"""What surrounds a verdict: its diagnosis, its certificate, and the audit report."""
