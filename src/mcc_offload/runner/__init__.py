"""Finding, calling, timing and judging any scheme, for studies and the benchmark alike."""
