"""Private: plausible ships and voyages, made from a few figures and a seed."""

from bayplan.study.generate.ship import generate_vessel
from bayplan.study.generate.trade import generate_voyage

__all__ = ["generate_vessel", "generate_voyage"]
