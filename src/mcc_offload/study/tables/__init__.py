"""From batches of results to tables, curves and their intervals."""
