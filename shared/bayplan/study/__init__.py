"""Private: generated data, benchmarks and experiments."""
