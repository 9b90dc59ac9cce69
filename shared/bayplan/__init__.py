"""An open stowage planner for container ships."""
