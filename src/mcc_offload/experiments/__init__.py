"""The steps of the workflow: solves in batches, tables, statistics and checks."""
