"""Private: files in and out."""
