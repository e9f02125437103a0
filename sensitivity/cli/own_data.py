"""The commands that take a user's measurements."""

from pathlib import Path
from typing import Annotated, Any

from typer import Argument, Option

import sensitivity
from sensitivity.cli.arguments import assignments, header_bytes, names, optional_list, value_ranges
from sensitivity.cli.options import Cdp, Filter, Format, HeaderBytes, Line, NoPlot, Output
from sensitivity.cli.printing import print_table, tell, tell_notes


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


def invert(
    picks: Annotated[
        Path, Argument(metavar="PICKS", help="reflector,offset,time, and perhaps azimuth.")
    ],
    vp0: Annotated[
        Path | None, Option("--vp0", metavar="TABLE", help="layer,vp0; needed for ε and δ.")
    ] = None,
    method: Annotated[
        str | None,
        Option(metavar="NAME", help="joint, exact (the default with azimuths), or a law."),
    ] = None,
    pick_error: Annotated[
        str | None, Option(metavar="E", help="Times are within ± this fraction; else estimated.")
    ] = None,
    time_error: Annotated[
        float | None, Option(metavar="S", help="Or within ± this many seconds.")
    ] = None,
    vp0_error: Annotated[str, Option(metavar="E", help="Vp0 is within ± this fraction.")] = "0",
    prior_catalog: Annotated[
        str, Option(metavar="NAME", help="The rocks of the prior; or a file.")
    ] = "yan2016",
    settings: Annotated[
        list[str] | None,
        Option(
            "--set",
            metavar="NAME=VALUE",
            help="Any other setting of noise or inversion: static_error, loss, vs_ratio, …",
        ),
    ] = None,
    output: Output = Path("results"),
    image_format: Format = "png",
    no_plot: NoPlot = False,
) -> None:
    """Interval ε, δ, η and Vnmo, with uncertainties, from your own picks."""
    figure = None if no_plot else output / f"invert_{picks.stem}.{image_format}"
    given: dict[str, Any] = {"method": method, "pick_error": pick_error, "vp0_error": vp0_error}
    given |= {"time_error": time_error, "prior_catalog": prior_catalog}
    given |= assignments(settings or (), reserved=("picks", "vp0", "figure"))
    found = sensitivity.invert(picks, vp0, figure=figure, **given)
    print_table(found.drop_dims("pick").to_dataframe().reset_index(), digits=4, wrap=True)
    tell_notes(found.attrs["notes"], figure)


def scan(
    gather: Annotated[Path, Argument(metavar="GATHER", help="SEG-Y or SU, before NMO.")],
    cdp: Cdp = None,
    inline: Line = None,
    crossline: Line = None,
    moved: HeaderBytes = None,
    velocities: Annotated[
        str | None, Option(metavar="LIST", help="In m/s; else 1,300 to 6,500 in steps of 1%.")
    ] = None,
    etas: Annotated[str | None, Option(metavar="LIST", help="Else -0.1:0.5:0.025.")] = None,
    window: Annotated[float, Option(metavar="S", help="In seconds: about one period.")] = 0.04,
    stretch: Annotated[float, Option(metavar="F", help="Mute what NMO stretches more.")] = 0.6,
    min_semblance: Annotated[float, Option(metavar="S", help="Of an event to pick.")] = 0.3,
    correction_factor: Annotated[float, Option(metavar="C", help="Of the moveout law.")] = 1.1,
    output: Output = Path("results"),
    image_format: Format = "png",
    no_plot: NoPlot = False,
) -> None:
    """Vnmo and η by semblance, and picks that invert reads."""
    from sensitivity.api.inverting import picks_table
    from sensitivity.files.csv_output import save_csv

    place = "".join(f"_{n}" for n in (cdp, inline, crossline) if n is not None)
    folder = output / f"scan_{gather.stem}{place}"
    figure = None if no_plot else folder / f"panels.{image_format}"
    found = sensitivity.scan(
        gather,
        cdp=cdp,
        inline=inline,
        crossline=crossline,
        header_bytes=header_bytes(moved),
        velocities=optional_list(velocities, "--velocities"),
        etas=optional_list(etas, "--etas"),
        window=window,
        stretch=stretch,
        min_semblance=min_semblance,
        correction_factor=correction_factor,
        figure=figure,
    )
    events = found.drop_dims(["offset", "time", "trial_vnmo", "trial_eta"])
    table = events.to_dataframe().reset_index()
    save_csv(table, folder / "velocities.csv")
    save_csv(picks_table(found), folder / "picks.csv")
    print_table(table, digits=4, wrap=True)
    tell_notes(found.attrs["notes"], folder / "velocities.csv", folder / "picks.csv", figure)
