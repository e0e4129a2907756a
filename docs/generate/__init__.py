"""The parts of the docs that are written from results and from the config's models. Run `make docs`."""
