"""Finding, running and timing a user's own scheme."""
