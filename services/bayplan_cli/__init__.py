"""Private: the `bayplan` command."""
