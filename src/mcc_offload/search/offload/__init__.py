"""Choosing who offloads and where. docs/internals/bounds.md derives the costs and the bounds.

A *choice* is an array with one *option* for each user who is present, numbered as `options.py` says.
"""
