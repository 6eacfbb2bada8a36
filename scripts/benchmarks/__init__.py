"""The parts of the benchmark. Each has a `run` that yields lines to print."""
