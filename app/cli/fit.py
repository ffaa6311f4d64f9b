"""The flags of `cavitymap fit`. Each is None unless given, so that a request's file keeps its own values."""

from functools import partial
from typing import Annotated, Literal

import typer

from app.cli.help import PlainHelp

commands = typer.Typer()

_output = partial(typer.Option, rich_help_panel="Output")
_export = partial(typer.Option, metavar="PATH", rich_help_panel="Exports ({stem} is each input's name)")
_profile = partial(typer.Option, rich_help_panel="Outline")
_ground = partial(typer.Option, rich_help_panel="Analysis: the ground (kN and m; lengths in --unit)")
_support = partial(typer.Option, rich_help_panel="Analysis: support, lining or volume loss")
_reader = partial(typer.Option, rich_help_panel="Reading a file")
_solver = partial(typer.Option, rich_help_panel="Solver")
_swarm = partial(typer.Option, rich_help_panel="Swarm (--method pso; defaults are the paper's)")
_service = partial(typer.Option, rich_help_panel="Where to fit")


@commands.command(
    cls=PlainHelp,
    epilog="Exit codes: 0 every tolerance was met, 1 the service or an output file was out of reach, "
    "2 bad input, 3 a fit failed, 4 a tolerance was missed. Of several, the lowest above 0.",
)
def fit(
    context: typer.Context,
    # Typer would list it as `<list[str]>`, so the docstring describes it instead.
    files: Annotated[list[str], typer.Argument(metavar="FILE", hidden=True)],
    as_json: Annotated[
        bool, _output("--json", help="Print the result object, or a list for several files.")
    ] = False,
    csv: Annotated[
        str | None,
        _output("--csv", "--table", metavar="PATH", help="Write a row for each section: .csv or .xlsx."),
    ] = None,
    no_coefficients: Annotated[
        bool, _output("--no-coefficients", help="Leave the coefficients out of that table.")
    ] = False,
    drive_plot: Annotated[
        str | None, _output(metavar="PATH", help="A picture of every section by chainage: .png or .svg.")
    ] = None,
    dialect: Annotated[
        Literal["comma", "semicolon"], _output(help="Of every CSV written. semicolon has decimal commas.")
    ] = "comma",
    name: Annotated[str | None, _output(help="The section's name, in place of the file's.")] = None,
    chainage: Annotated[
        str | None, _output(help="One section's place along the drive, such as 12340 or 12+340.")
    ] = None,
    plot: Annotated[list[str] | None, _export(help="A picture of the fit: .png or .svg.")] = None,
    coefficients: Annotated[list[str] | None, _export(help="The coefficients: .csv or .json.")] = None,
    trace: Annotated[list[str] | None, _export(help="The convergence trace: .csv or .json.")] = None,
    wall: Annotated[list[str] | None, _export(help="The fitted wall: .csv or .dxf.")] = None,
    grid: Annotated[list[str] | None, _export(help="The conformal grid: .csv or .dxf.")] = None,
    function: Annotated[list[str] | None, _export(help="The map as code: .py or .m.")] = None,
    analysis_plot: Annotated[list[str] | None, _export(help="The analysis, drawn: .png or .svg.")] = None,
    wall_field: Annotated[
        list[str] | None, _export(help="Stress and lining forces on the wall: .csv.")
    ] = None,
    surface_field: Annotated[list[str] | None, _export(help="The movement of the surface: .csv.")] = None,
    point_field: Annotated[list[str] | None, _export(help="Stress and movement at each --at: .csv.")] = None,
    at: Annotated[str | None, _export(metavar="FILE", help="A table of x and y, for --point-field.")] = None,
    wall_points: Annotated[
        int | None, _export(metavar="N", min=3, max=100_000, help="The rows of --wall-field. 360 by default.")
    ] = None,
    cover: Annotated[float | None, _profile(help="The depth of the crown, for local coordinates.")] = None,
    ground_level: Annotated[float | None, _profile(help="The y of the ground. 0 by default.")] = None,
    half: Annotated[
        bool | None, _profile("--half/--no-half", help="Whether the points are one half, axis to axis.")
    ] = None,
    join: Annotated[
        Literal["auto", "smooth", "straight"] | None, _profile(help="What lies between the points.")
    ] = None,
    scan: Annotated[
        bool | None, _profile("--scan/--no-scan", help="The points are an unordered, noisy survey.")
    ] = None,
    detail: Annotated[
        float | None, _profile(help="In a scan, what juts in and is narrower than this is a fixture.")
    ] = None,
    unit: Annotated[
        Literal["m", "cm", "mm", "ft", "in"] | None, _profile(help="Of every length. m by default.")
    ] = None,
    fillet: Annotated[float | None, _profile(help="A radius that rounds every sharp corner.")] = None,
    strict: Annotated[
        bool | None, _profile("--strict/--no-strict", help="Refuse an input that would get a warning.")
    ] = None,
    analysis: Annotated[
        str | None, _ground(metavar="FILE", help="The analysis as JSON or TOML. These flags override it.")
    ] = None,
    unit_weight: Annotated[float | None, _ground(help="In kN/m3. An analysis needs it.")] = None,
    k0: Annotated[float | None, _ground(help="Initial horizontal over vertical stress. Needed.")] = None,
    youngs_modulus: Annotated[float | None, _ground(help="In kPa: 100 MPa is 1e5. Needed.")] = None,
    poisson_ratio: Annotated[float | None, _ground(help="From 0 to 0.5. Needed.")] = None,
    surcharge: Annotated[float | None, _ground(help="On the whole surface before digging, in kPa.")] = None,
    cohesion: Annotated[float | None, _ground(help="In kPa, for the strength factor.")] = None,
    friction_angle: Annotated[float | None, _ground(help="In degrees, for the strength factor.")] = None,
    tensile_strength: Annotated[float | None, _ground(help="The tension cut-off, in kPa.")] = None,
    datum_distance: Annotated[
        float | None, _ground(help="Movements are measured from the surface this far to each side.")
    ] = None,
    support_pressure: Annotated[float | None, _support(help="Uniform on the wall, in kPa.")] = None,
    lining_thickness: Annotated[float | None, _support(help="A length. A lining needs it.")] = None,
    lining_youngs_modulus: Annotated[float | None, _support(help="In kPa: 30 GPa is 3e7. Needed.")] = None,
    lining_poisson_ratio: Annotated[float | None, _support(help="From 0 to 0.5. Needed.")] = None,
    lining_unit_weight: Annotated[float | None, _support(help="In kN/m3. 0 by default.")] = None,
    relaxation: Annotated[
        float | None, _support(help="The share of the load released before the lining, from 0 to 1.")
    ] = None,
    volume_loss: Annotated[float | None, _support(help="In percent. Excludes lining and pressure.")] = None,
    ovalisation: Annotated[float | None, _support(help="The squat, over the uniform contraction.")] = None,
    trough_width: Annotated[float | None, _support(help="K of Peck's curve. 0.5 by default.")] = None,
    sheet: Annotated[str | None, _reader(help="A workbook's sheet, by name or number. * is all.")] = None,
    x_column: Annotated[str | None, _reader(help="The column of x, by header or number.")] = None,
    y_column: Annotated[str | None, _reader(help="The column of y, by header or number.")] = None,
    y_down: Annotated[bool | None, _reader("--y-down/--no-y-down", help="Whether y is a depth.")] = None,
    angle_from: Annotated[
        Literal["right", "crown", "left", "invert"] | None, _reader(help="Where a polar table's angle is 0.")
    ] = None,
    clockwise: Annotated[
        bool | None, _reader("--clockwise/--no-clockwise", help="Which way that angle grows.")
    ] = None,
    angle_unit: Annotated[Literal["deg", "gon", "rad"] | None, _reader(help="That angle's unit.")] = None,
    layer: Annotated[str | None, _reader(help="The DXF layer that holds the outline.")] = None,
    index: Annotated[
        int | None, _reader(help="Which of several outlines, as the message lists them.")
    ] = None,
    encoding: Annotated[str | None, _reader(help="A text file's encoding, such as cp1252.")] = None,
    decimal: Annotated[Literal[".", ","] | None, _reader(help="A text file's decimal mark.")] = None,
    fit_for: Annotated[
        Literal["shape", "stress"] | None,
        _solver(help="shape: the fewest terms. stress: no ripples, the default with an analysis."),
    ] = None,
    terms: Annotated[int | None, _solver(help="n. By default, the fewest that meet the tolerance.")] = None,
    max_terms: Annotated[int | None, _solver(help="Where that search ends. 512 by default.")] = None,
    tolerance: Annotated[float | None, _solver(help="A length. 1e-3 of the size by default.")] = None,
    method: Annotated[
        Literal["auto", "pso"] | None, _solver(help="The direct method, or the paper's swarm.")
    ] = None,
    seed: Annotated[int | None, _solver(help="Seeds the swarm.")] = None,
    device: Annotated[Literal["cpu", "cuda"] | None, _solver(help="Where the swarm runs.")] = None,
    time_limit: Annotated[float | None, _solver(help="Seconds for each fit. 600 by default.")] = None,
    url: Annotated[str | None, _service("--url", metavar="URL", help="Fit on this service.")] = None,
    key: Annotated[str | None, _service(envvar="CAVITYMAP_KEY", help="The service's API key.")] = None,
    group: Annotated[str | None, _service(help="The group that the jobs join.")] = None,
    metadata: Annotated[str | None, _service(metavar="JSON", help="An object kept with each job.")] = None,
    record_refused: Annotated[
        bool, _service("--record-refused", help="Keep a refused file on the service, as a failed job.")
    ] = False,
    workers: Annotated[
        int | None, _service(min=1, help="Sections at a time. One a core by default, or 8 with --url.")
    ] = None,
    polish: Annotated[bool | None, _swarm("--polish/--no-polish", help="Refine by least squares.")] = None,
    restarts: Annotated[int | None, _swarm(help="The most swarms after the first.")] = None,
    init: Annotated[Literal["uniform", "random"] | None, _swarm(help="How theta starts.")] = None,
    sort: Annotated[bool | None, _swarm("--sort/--no-sort", help="Sort theta after each move.")] = None,
    omega: Annotated[float | None, _swarm(help="The penalty factor.")] = None,
    vtr: Annotated[float | None, _swarm(help="The least fall of F that is not a stall.")] = None,
    patience: Annotated[int | None, _swarm(help="Iterations over which a stall is judged.")] = None,
    max_iterations: Annotated[int | None, _swarm(help="N_max.")] = None,
    population: Annotated[int | None, _swarm(help="S, the number of particles.")] = None,
    samples: Annotated[int | None, _swarm(help="m, the points along the outline.")] = None,
    beta: Annotated[float | None, _swarm(help="The scatter of a uniform start.")] = None,
    inertia_start: Annotated[float | None, _swarm(help="w at first.")] = None,
    inertia_end: Annotated[float | None, _swarm(help="w at N_max.")] = None,
    individual_learning_start: Annotated[float | None, _swarm(help="d1 at first.")] = None,
    individual_learning_end: Annotated[float | None, _swarm(help="d1 at N_max.")] = None,
    global_learning_start: Annotated[float | None, _swarm(help="d2 at first.")] = None,
    global_learning_end: Annotated[float | None, _swarm(help="d2 at N_max.")] = None,
    coefficient_velocity_start: Annotated[float | None, _swarm(help="Longest step of c_k at first.")] = None,
    coefficient_velocity_end: Annotated[float | None, _swarm(help="That step at N_max.")] = None,
    theta_velocity_start: Annotated[float | None, _swarm(help="Longest step of theta at first.")] = None,
    theta_velocity_end: Annotated[float | None, _swarm(help="That step at N_max.")] = None,
    alpha_min: Annotated[float | None, _swarm(help="The lower bound of alpha.")] = None,
    alpha_max: Annotated[float | None, _swarm(help="The upper bound of alpha.")] = None,
    c0_min: Annotated[float | None, _swarm(help="The lower bound of c0, scaled.")] = None,
    c0_max: Annotated[float | None, _swarm(help="The upper bound of c0, scaled.")] = None,
    coefficient_bound: Annotated[float | None, _swarm(help="The bound of c_1, scaled.")] = None,
    coefficient_decay: Annotated[float | None, _swarm(help="How fast the bounds narrow with k.")] = None,
) -> None:
    """Fit a conformal map to each outline, and compute stress and settlement, here or on a service.

    Each FILE is an outline's file, a folder of them, or a wildcard.
    """
    from app.cli.fitting.run import run

    raise typer.Exit(run(context.params))
