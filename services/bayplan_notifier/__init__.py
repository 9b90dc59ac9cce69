"""Private: the service that turns events into webhooks."""
