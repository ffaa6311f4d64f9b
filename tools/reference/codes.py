"""The page of errors, notes and stop reasons. The web page links each warning to its row."""

from collections.abc import Mapping

from cavitymap.models import codes
from tools.reference.markdown import paragraphs, table

_INTRODUCTION = """\
# Warnings and errors

Each warning, note and error has a code, which is a stable name for its cause. The message beside the
code gives the particulars and the cure. A later release may add codes, so a program should treat an
unknown error by its HTTP status, and an unknown note by its `level`.

A fault in a field, a file or an outline is answered with a 422. In a batch with `on_invalid: "record"`
it becomes the job's `error` instead. With `profile.strict`, a warning about the input is a refusal with
the same code."""

# Where the manual says more about a note: by its code, or else by its table.
_EXPLAINED = {
    "outlines.md#sparse-surveys": (
        "read_as_circle looks_like_ring crown_unsurveyed fillets_restored looks_like_chords"
    ),
    "outlines.md#halves": ("mirrored looks_like_half half_without_floor half_off_axis"),
    "outlines.md#scans": (
        "strays_dropped scan_smoothed fixtures_removed gap_bridged points_behind_wall scan_detail"
    ),
    "conventions.md#axes-depths-and-offsets": ("shape_far_below cover_units water_level_assumed"),
    "conventions.md#units": ("displacement_absurd modulus_unlikely load_unlikely"),
    "conventions.md#hogging-and-sagging": ("trough_width_unlikely"),
    "files.md#several-sections-in-one-file": ("section_inputs section_reading"),
    "long-sections.md": ("cases reading unknown_columns column_guessed"),
    "long-sections.md#open-questions": ("reading_in_doubt"),
    "long-sections.md#chainages": ("length_left_out"),
    "long-sections.md#units": ("column_unit"),
    "long-sections.md#levels-depths-and-water": (
        "ground_datum water_datum axis_level depths_differ depth_kept water_missing cell_empty"
    ),
    "long-sections.md#buildings": ("offsets_in_doubt buildings_left_out buildings_unjudged buildings_beyond"),
    "drawings.md": (
        "lines_ignored plot_scale paper_space bad_number flattened not_flat drawing_read "
        "drawing_unit outline_chosen other_outlines gaps_bridged lines_trimmed floor_added "
        "half_section doubtful_lines broken_outline hidden_lines lines_unchecked entities_unread"
    ),
    "../theory/stress.md#how-far-to-trust-it": ("stress_uncertain lining_uncertain corners_left_out"),
    "../theory/stress.md#a-bare-wall": ("overstressed"),
    "../theory/stress.md#a-lining": ("lining_thick lining_pulls"),
    "../theory/stress.md#settlement": ("volume_loss_unlikely wall_stress_imposed peck_too_shallow"),
    "../theory/stress.md#the-datum": ("datum datum_near"),
    "../theory/sites.md#water": ("seepage_left_out water_above_ground water_below unit_weight_unlikely"),
    "../theory/sites.md#neighbours": ("neighbour_placed_twice"),
    "../theory/sites.md#an-opening-above-a-new-tunnel": ("elastic_movement_low"),
    "../theory/checks.md#the-states": ("lined_together"),
    "../theory/checks.md#bending": (
        "lining_overloaded concrete_unlikely reinforcement_unlikely factor_unlikely"
    ),
    "../theory/checks.md#shear": ("lining_fails_in_shear"),
    "../theory/checks.md#uplift": ("uplift"),
    "../theory/checks.md#damage-to-buildings": (
        "building_damaged damage_worse_earlier building_unlikely building_not_judged"
    ),
}
_PAGES = {code: page for page, names in _EXPLAINED.items() for code in names.split()}
_PAGES_OF_TABLES = {
    "Notes on a file": "files.md",
    "Notes on an outline": "outlines.md",
    "Notes on a fit": "../theory/mathematics.md",
    "Notes on an analysis": "../theory/stress.md",
}


def page() -> str:
    return paragraphs(
        _INTRODUCTION,
        *(
            _section(title, _with_links(meanings, _PAGES_OF_TABLES[title]), "note")
            for title, meanings in codes.NOTE_TABLES.items()
        ),
        *(_section(title, meanings, "error") for title, meanings in codes.ERROR_TABLES.items()),
        _section("Stop reasons", codes.STOP_REASONS, "stop"),
    )


def _with_links(meanings: Mapping[str, str], usual_page: str) -> dict[str, str]:
    return {code: f"{meaning} [More]({_PAGES.get(code, usual_page)})" for code, meaning in meanings.items()}


def _section(title: str, meanings: Mapping[str, str], kind: str) -> str:
    rows = ((f'<a id="{kind}-{code}"></a>`{code}`', meaning) for code, meaning in meanings.items())
    return paragraphs(f"## {title}", table(("Code", "Meaning"), rows))
