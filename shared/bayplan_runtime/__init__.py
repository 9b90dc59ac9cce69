"""Private: what the services share."""
