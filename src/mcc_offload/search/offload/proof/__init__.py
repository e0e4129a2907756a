"""Proving a choice optimal by column generation. docs/internals/bounds.md derives the bound.

A *link* is one user at one station, with its task in the cloudlet or in the cloud. A *set* is the links that
share a resource within a group of stations: a row with one link, or `NONE`, for each of those stations.
"""
