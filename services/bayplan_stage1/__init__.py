"""Private: the worker that assigns a call's cargo to blocks."""
