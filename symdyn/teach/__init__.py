"""Problem sheets, their solutions, and the marking of answers."""
