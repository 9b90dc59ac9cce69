"""Private: the worker that assembles and stores a bay plan."""
