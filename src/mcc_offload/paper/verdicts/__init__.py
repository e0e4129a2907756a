"""Measuring each of the paper's claims, and judging it."""
