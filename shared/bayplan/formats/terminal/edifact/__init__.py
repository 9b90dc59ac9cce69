"""Private: BAPLIE, COPRAR and MOVINS."""
