"""Independent checks of a study's results, and the record of its run."""
