"""Private: the benchmark. Each voyage is planned in a fresh process."""
