"""What an analysis must not ask of an outline. Each value alone is checked by `AnalysisOptions`."""

from cavitymap.models.messages import offer, option, setting
from solver.elastic.site import Site
from solver.errors import InputError

# In metres: from a drain to the largest caverns.
_SMALLEST, _LARGEST = 0.1, 150
# Over the cavity's size. A thickness in metres on a drawing in millimetres is below the first.
_THINNEST_LINING = 1e-4
_FARTHEST_DATUM = 1e9


def check_site(site: Site) -> None:
    outline, lining = site.outline, site.options.lining
    if outline.unit is None and not _SMALLEST <= outline.size <= _LARGEST:
        raise InputError(
            "unit_needed",
            f"The outline is {outline.size:.6g} across, which is no likely size in metres, and stresses "
            "depend on it. Give its "
            + option("profile.unit", suggest="mm" if outline.size > _LARGEST else None)
            + ", or "
            + setting("profile.unit", "m")
            + " if that size is right.",
            ("profile", "unit"),
        )
    if lining:
        thinnest, thickest = _THINNEST_LINING * outline.size, site.least_width * outline.size / 2
        if not thinnest <= lining.thickness <= thickest:
            raise InputError(
                "bad_thickness",
                f"A lining {lining.thickness:g} {site.unit} thick does not suit a cavity {outline.size:.6g} "
                f"{site.unit} across. Give it in the outline's unit, from {thinnest:.3g} to {thickest:.3g}."
                + offer("analysis.lining.thickness"),
                ("analysis", "lining", "thickness"),
            )
    if (site.datum or 0) > _FARTHEST_DATUM:
        raise InputError(
            "bad_datum",
            f"The datum may be at most {_FARTHEST_DATUM * outline.size:.3g} {site.unit} away. Lower it."
            + offer("analysis.datum_distance"),
            ("analysis", "datum_distance"),
        )
