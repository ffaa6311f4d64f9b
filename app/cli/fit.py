"""The flags of `cavitymap fit`. Each is None unless given, so that a request's file keeps its own values."""

from functools import partial
from typing import Annotated, Literal

import typer

commands = typer.Typer()

_output = partial(typer.Option, rich_help_panel="Output")
_export = partial(typer.Option, metavar="PATH", rich_help_panel="Exports ({stem} is each input's name)")
_profile = partial(typer.Option, rich_help_panel="Outline")
_reader = partial(typer.Option, rich_help_panel="Reading a file")
_solver = partial(typer.Option, rich_help_panel="Solver")
_swarm = partial(typer.Option, rich_help_panel="Swarm (--method pso; defaults are the paper's)")
_service = partial(typer.Option, rich_help_panel="Where to fit")


@commands.command(
    epilog="Exit codes: 0 every tolerance was met, 1 the service or an output file was out of reach, "
    "2 bad input, 3 a fit failed, 4 a tolerance was missed. Of several, the lowest above 0."
)
def fit(
    context: typer.Context,
    files: Annotated[list[str], typer.Argument(help="Files, folders or wildcards.", show_default=False)],
    as_json: Annotated[
        bool, _output("--json", help="Print the result object, or a list for several files.")
    ] = False,
    csv: Annotated[str | None, _output(metavar="PATH", help="Write one CSV with a row per section.")] = None,
    dialect: Annotated[
        Literal["comma", "semicolon"], _output(help="Of every CSV written. semicolon has decimal commas.")
    ] = "comma",
    name: Annotated[str | None, _output(help="The section's name, in place of the file's.")] = None,
    plot: Annotated[list[str] | None, _export(help="A picture of the fit: .png or .svg.")] = None,
    coefficients: Annotated[list[str] | None, _export(help="The coefficients: .csv or .json.")] = None,
    trace: Annotated[list[str] | None, _export(help="The convergence trace: .csv or .json.")] = None,
    wall: Annotated[list[str] | None, _export(help="The fitted wall: .csv or .dxf.")] = None,
    grid: Annotated[list[str] | None, _export(help="The conformal grid: .csv or .dxf.")] = None,
    function: Annotated[list[str] | None, _export(help="The map as code: .py or .m.")] = None,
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
    sheet: Annotated[str | None, _reader(help="A workbook's sheet, by name or number.")] = None,
    x_column: Annotated[str | None, _reader(help="The column of x, by header or number.")] = None,
    y_column: Annotated[str | None, _reader(help="The column of y, by header or number.")] = None,
    y_down: Annotated[bool | None, _reader("--y-down/--no-y-down", help="Whether y is a depth.")] = None,
    layer: Annotated[str | None, _reader(help="The DXF layer that holds the outline.")] = None,
    index: Annotated[
        int | None, _reader(help="Which of several outlines, as the message lists them.")
    ] = None,
    encoding: Annotated[str | None, _reader(help="A text file's encoding, such as cp1252.")] = None,
    decimal: Annotated[Literal[".", ","] | None, _reader(help="A text file's decimal mark.")] = None,
    terms: Annotated[int | None, _solver(help="n. By default, the fewest that meet the tolerance.")] = None,
    max_terms: Annotated[int | None, _solver(help="Where that search ends. 512 by default.")] = None,
    tolerance: Annotated[float | None, _solver(help="A length. 1e-3 of the size by default.")] = None,
    method: Annotated[
        Literal["auto", "pso"] | None, _solver(help="The direct method, or the paper's swarm.")
    ] = None,
    seed: Annotated[int | None, _solver(help="Seeds the swarm.")] = None,
    device: Annotated[Literal["cpu", "cuda"] | None, _solver(help="Where the swarm runs.")] = None,
    time_limit: Annotated[float | None, _solver(help="Seconds for each fit. 600 by default.")] = None,
    url: Annotated[str | None, _service(help="Fit on the service at this address.")] = None,
    key: Annotated[str | None, _service(envvar="CAVITYMAP_KEY", help="The service's API key.")] = None,
    group: Annotated[str | None, _service(help="The group that the jobs join.")] = None,
    metadata: Annotated[str | None, _service(metavar="JSON", help="An object kept with each job.")] = None,
    workers: Annotated[
        int | None, _service(min=1, help="Files at a time. One a core by default, or 8 with --url.")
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
    """Fit a conformal map to each outline, here or on a service."""
    from app.cli.fitting.run import run

    raise typer.Exit(run(context.params))
