"""Solving a point on a batch of draws, and the files that keep the results."""
