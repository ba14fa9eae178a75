"""Pictures of results, catalogs, limits, fits and campaigns. They need matplotlib."""

from machosim.plot._draw import draw

__all__ = ["draw"]
