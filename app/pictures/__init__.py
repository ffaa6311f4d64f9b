"""Pictures for reports. Importing this package imports Matplotlib, so do it only where one is drawn."""

from app.pictures.analysis.report import draw_analysis
from app.pictures.drive import draw_drive
from app.pictures.fit import draw_fit
from app.pictures.result import figure_of

__all__ = ["draw_analysis", "draw_drive", "draw_fit", "figure_of"]
