"""The keys, points and jobs that the paper adds to a study."""
