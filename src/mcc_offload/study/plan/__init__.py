"""From a config to the points that must be solved, before anything runs."""
