"""Private: the rules of stowage, and the one judge of a plan."""

from bayplan.rules.judge import judge

__all__ = ["judge"]
