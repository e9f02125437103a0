"""The commands. Each imports what it needs when it runs, which keeps `--help` quick."""

import sys
from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Exit, Option, Typer

import sensitivity
from sensitivity.cli.arguments import assignments, names, number_list, number_pair, value_ranges
from sensitivity.cli.printing import print_table, tell
from sensitivity.errors import InputError

app = Typer(no_args_is_help=True, add_completion=False, pretty_exceptions_enable=False)

Output = Annotated[Path, Option("--output", "-o", metavar="DIR", help="Where results go.")]
Format = Annotated[str, Option("--format", metavar="png|pdf|svg", help="Format of the figures.")]
NoPlot = Annotated[bool, Option("--no-plot", help="Write no figure.")]
Jobs = Annotated[int, Option("--jobs", "-j", metavar="N", help="Workers; -1: all cores.")]
Overrides = Annotated[
    list[str] | None,
    Option("--set", metavar="NAME=VALUE", help="Change a setting; sweep.NAME sweeps it."),
]
Filter = Annotated[list[str] | None, Option(metavar="NAMES", help="Keep only these.")]


def _print_version(wanted: bool) -> None:
    if wanted:
        print(sensitivity.__version__)
        raise Exit


@app.callback()
def _options(
    version: Annotated[
        bool, Option("--version", callback=_print_version, is_eager=True, help="Show the version.")
    ] = False,
) -> None:
    """Monte Carlo studies of how far seismic anisotropy estimates can be trusted."""


@app.command()
def run(
    configs: Annotated[list[str], Argument(metavar="CONFIG...", help="Paths or bundled names.")],
    output: Output = Path("results"),
    settings: Overrides = None,
    jobs: Jobs = -1,
    no_report: Annotated[bool, Option("--no-report", help="Skip figures and report.")] = False,
    dry_run: Annotated[bool, Option("--dry-run", help="Show the config, time and size.")] = False,
    force: Annotated[bool, Option("--force", help="Replace the results that are there.")] = False,
    scheduler: Annotated[
        str | None, Option(metavar="ADDRESS", help="Compute on this dask.distributed scheduler.")
    ] = None,
) -> None:
    """Run experiments, each into DIR/<name>/. The same command resumes one that was stopped."""
    from sensitivity.cli.running import load_all, print_forecasts, run_all
    from sensitivity.runner.run import Options

    options = Options(jobs, not no_report, True, force, scheduler)
    experiments = load_all(configs, assignments(settings or ()), output)
    (print_forecasts if dry_run else run_all)(experiments, options)


@app.command()
def plot(
    result: Annotated[Path, Argument(metavar="RESULT", help="A run's folder or its ensemble.nc.")],
    image_format: Format = "png",
) -> None:
    """Remake the figures, summary and report from an ensemble."""
    from sensitivity.files.ensemble import outputs_folder

    sensitivity.plot(result, image_format)
    tell(f"See {outputs_folder(result) / 'report.html'}")


@app.command()
def configs(
    name: Annotated[str | None, Argument(metavar="[NAME]", help="The one to print.")] = None,
) -> None:
    """List the bundled experiments, or print one to start from."""
    if name is not None:
        sys.stdout.write(sensitivity.configs(name))
        return
    import pandas as pd

    print_table(pd.DataFrame(list(sensitivity.configs().items()), columns=["name", "title"]))


@app.command()
def catalog(
    rocks: Annotated[
        str,
        Argument(
            metavar="[NAME or CSV]", help="yan2016, thomsen1986, other_sources, all, or a file."
        ),
    ] = "yan2016",
    source: Filter = None,
    lithology: Filter = None,
    kind: Filter = None,
    quality: Filter = None,
    ranges: Annotated[
        list[str] | None, Option("--range", metavar="NAME=MIN:MAX", help="Keep only this range.")
    ] = None,
    output: Output = Path("results"),
    image_format: Format = "png",
    no_plot: NoPlot = False,
) -> None:
    """Check, summarize and plot a catalogue."""
    from sensitivity.report.catalog_summary import catalog_counts, catalog_table

    figure = None if no_plot else output / f"catalog_{Path(rocks).stem}.{image_format}"
    found = sensitivity.catalog(
        rocks,
        source=names(source),
        lithology=names(lithology),
        kind=names(kind),
        quality=names(quality),
        ranges=value_ranges(ranges or ()),
        figure=figure,
    )
    tell(f"{rocks}: {catalog_counts(found)}")
    print_table(catalog_table(found), digits=4)
    if figure:
        tell(f"Wrote {figure}")


@app.command()
def trace(
    model: Annotated[Path, Argument(metavar="MODEL", help="thickness,vp0,vs0,epsilon,delta.")],
    offsets: Annotated[
        str | None, Option(metavar="LIST", help="In m: 0,500,1000 or start:stop:step.")
    ] = None,
    phase_angles: Annotated[
        str | None, Option(metavar="LIST", help="A fan instead: degrees in the top layer.")
    ] = None,
) -> None:
    """Exact qP reflection times through a layered VTI model."""
    if (offsets is None) == (phase_angles is None):
        raise InputError("give either --offsets or --phase-angles.")
    if offsets is not None:
        rays, extra = sensitivity.trace(model, number_list(offsets, "--offsets")), []
    else:
        angles = number_list(str(phase_angles), "--phase-angles")
        rays, extra = sensitivity.trace(model, phase_angles=angles), ["phase_angle"]
        for reflector, count in rays["rays_dropped"].to_series().items():
            if count:
                tell(f"Reflector {reflector}: {count} of {len(angles)} rays turned back; dropped.")
    table = rays.to_dataframe(dim_order=rays["time"].dims).reset_index().dropna()
    print_table(table[["reflector", "offset", "time", "ray_parameter", *extra]])


@app.command()
def invert(
    picks: Annotated[Path, Argument(metavar="PICKS", help="reflector,offset,time.")],
    vp0: Annotated[
        Path | None, Option("--vp0", metavar="TABLE", help="layer,vp0; needed for ε and δ.")
    ] = None,
    method: Annotated[
        str, Option(metavar="NAME", help="joint, exact, or a moveout law.")
    ] = "joint",
    pick_error: Annotated[
        str | None, Option(metavar="E", help="Times are within ± this fraction; else estimated.")
    ] = None,
    vp0_error: Annotated[str, Option(metavar="E", help="Vp0 is within ± this fraction.")] = "0",
    settings: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="NAME=VALUE",
            help="Any other setting of noise or inversion: time_error, loss, prior_catalog, …",
        ),
    ] = None,
    output: Output = Path("results"),
    image_format: Format = "png",
    no_plot: NoPlot = False,
) -> None:
    """Interval ε, δ, η and Vnmo, with uncertainties, from your own picks."""
    figure = None if no_plot else output / f"invert_{picks.stem}.{image_format}"
    given: dict[str, Any] = {"method": method, "pick_error": pick_error, "vp0_error": vp0_error}
    given |= assignments(settings or (), reserved=("picks", "vp0", "figure"))
    found = sensitivity.invert(picks, vp0, figure=figure, **given)
    print_table(found.drop_dims("pick").to_dataframe().reset_index(), digits=4)
    _tell_notes(found.attrs["notes"], figure)


@app.command()
def design(
    config: Annotated[str, Argument(metavar="CONFIG", help="A path or a bundled name.")],
    vary: Annotated[
        str, Option(metavar="NAME", help="The free setting: max_offset, pick_error, rays, …")
    ],
    within: Annotated[float, Option(metavar="ERROR", help="The largest error allowed.")],
    parameter: Annotated[str, Option(metavar="NAME", help="Whose error.")] = "delta",
    layer: Annotated[int | None, Option(metavar="N", help="By default the deepest.")] = None,
    share: Annotated[str, Option(metavar="P", help="Of the cases that must meet it.")] = "90%",
    between: Annotated[
        str | None, Option("--range", metavar="MIN:MAX", help="The values to search.")
    ] = None,
    settings: Overrides = None,
    jobs: Jobs = -1,
    output: Output = Path("results"),
    image_format: Format = "png",
    no_plot: NoPlot = False,
) -> None:
    """Find the value of one setting that just meets a target for the error."""
    figure = None if no_plot else output / f"design_{Path(config).stem}_{vary}.{image_format}"
    found = sensitivity.design(
        config,
        vary,
        within=within,
        parameter=parameter,
        layer=layer,
        share=share,
        between=None if between is None else number_pair(between, "--range"),
        overrides=assignments(settings or ()),
        jobs=jobs,
        figure=figure,
    )
    answers = found.drop_dims("trial").expand_dims("setting")
    print_table(answers.to_dataframe().reset_index(), digits=4)
    _tell_notes(found.attrs["notes"], figure)


def _tell_notes(notes: str, figure: Path | None) -> None:
    tell(f"{notes}\nWrote {figure}".strip() if figure else notes)
