"""Speed and quality of the solvers, side by side. Run `make benchmark`."""
