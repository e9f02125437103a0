"""Write what is made from a stored ensemble: its summary, figures and report."""

from io import BytesIO
from pathlib import Path

import xarray as xr

from sensitivity.errors import InputError, suggest
from sensitivity.files.csv_output import write_csv
from sensitivity.files.replace import replacing
from sensitivity.report.short_table import short_table
from sensitivity.report.statistics import summary_table
from sensitivity.runner.config import stored_config

FORMATS = ("png", "pdf", "svg")
SUMMARY, REPORT = "summary.csv", "report.html"
# Lists the report and its figures, so that a new run removes those files and no others.
MANIFEST = ".report_files"


def check_format(image_format: str) -> None:
    if image_format not in FORMATS:
        raise InputError(f"unknown format '{image_format}'. {suggest(image_format, FORMATS)}")


def write_summary(summary: xr.Dataset, folder: Path) -> None:
    with replacing(folder / SUMMARY) as scratch:
        write_csv(summary_table(summary), scratch)


def write_report(
    ensemble: xr.Dataset, summary: xr.Dataset, folder: Path, image_format: str = "png"
) -> None:
    # Imported here, so that a run without a report loads neither matplotlib nor jinja2.
    from sensitivity.report.page import render_page
    from sensitivity.report.style import paper_style

    config = stored_config(ensemble.attrs)
    study, settings = config.study, config.cells[-1]
    images = []
    with paper_style():
        for name, figure, caption in study.figures(ensemble, summary, settings):
            rendered = {kind: BytesIO() for kind in ("png", image_format)}
            for kind, buffer in rendered.items():
                figure.savefig(buffer, format=kind)
            images.append((rendered["png"].getvalue(), caption))
            _write(folder, f"{name}.{image_format}", rendered[image_format].getvalue())
    page = render_page(ensemble, *short_table(study.headline(summary, settings)), images)
    _write(folder, REPORT, page.encode())


def remove_outputs(folder: Path) -> None:
    """Remove all that was made from an ensemble."""
    for name in [REPORT, SUMMARY, *_listed(folder), MANIFEST]:
        (folder / Path(name).name).unlink(missing_ok=True)


def _listed(folder: Path) -> list[str]:
    manifest = folder / MANIFEST
    return manifest.read_text("utf-8").split() if manifest.exists() else []


def _write(folder: Path, name: str, content: bytes) -> None:
    with replacing(folder / MANIFEST) as scratch:
        scratch.write_text("\n".join(sorted({*_listed(folder), name})), "utf-8")
    with replacing(folder / name) as scratch:
        scratch.write_bytes(content)
