"""Sweeps over many channel draws: configuration, jobs, tables and claims."""
