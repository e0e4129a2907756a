"""Choosing who offloads and where. docs/guides/offload.md derives the costs and the bounds.

A *choice* is an array with one *option* for each user who is present, numbered as `tables.py` says.
"""
