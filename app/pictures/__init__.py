"""Pictures of a fit. Importing this package imports Matplotlib, so do it only where one is drawn."""

from app.pictures.sheet import draw_fit

__all__ = ["draw_fit"]
