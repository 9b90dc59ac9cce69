"""Private: the worker that stows one block."""
