"""A study as users configure it, and the plan of solves that it asks for."""
