"""One module a command, each with a click `command`. Heavy imports go inside the function."""
