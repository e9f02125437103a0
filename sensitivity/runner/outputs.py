"""Write what is made from a stored ensemble: its summary, figures and report."""

from io import BytesIO
from pathlib import Path

import xarray as xr

from sensitivity.errors import InputError, suggest
from sensitivity.files.replace import replacing
from sensitivity.files.yaml_text import parse_yaml
from sensitivity.report.short_table import short_table
from sensitivity.report.statistics import summarize, summary_table
from sensitivity.runner.config import Config, check_config
from sensitivity.runner.entries import Document

FORMATS = ("png", "pdf", "svg")
REPORT = "report.html"
# Lists the report and its figures, so that a new run removes those files and no others.
MANIFEST = ".report_files"


def check_format(image_format: str) -> None:
    if image_format not in FORMATS:
        raise InputError(f"unknown format '{image_format}'. {suggest(image_format, FORMATS)}")


def stored_config(ensemble: xr.Dataset) -> Config:
    origin = "the ensemble's config"
    data, lines = parse_yaml(ensemble.attrs["config"], origin)
    return check_config(Document(data, origin, lines), {}, None)


def write_summary(ensemble: xr.Dataset, folder: Path, jobs: int) -> xr.Dataset:
    summary = summarize(ensemble, jobs)
    with replacing(folder / "summary.csv") as scratch:
        summary_table(summary).to_csv(scratch, index=False, lineterminator="\n")
    return summary


def write_report(
    ensemble: xr.Dataset, summary: xr.Dataset, folder: Path, image_format: str = "png"
) -> None:
    # Imported here, so that a run without a report loads neither matplotlib nor jinja2.
    from sensitivity.report.page import render_page
    from sensitivity.report.style import paper_style

    config = stored_config(ensemble)
    study, settings = config.study, config.cells[-1]
    images = []
    with paper_style():
        for name, figure, caption in study.figures(ensemble, summary, settings):
            rendered = {kind: BytesIO() for kind in ("png", image_format)}
            for kind, buffer in rendered.items():
                figure.savefig(buffer, format=kind)
            images.append((rendered["png"].getvalue(), caption))
            _write(folder, f"{name}.{image_format}", rendered[image_format].getvalue())
    page = render_page(ensemble, short_table(study.headline(summary, settings)), images)
    _write(folder, REPORT, page.encode())


def remove_report(folder: Path) -> None:
    """Remove the report and figures of an ensemble that has been replaced."""
    for name in [*_listed(folder), MANIFEST]:
        (folder / Path(name).name).unlink(missing_ok=True)


def _listed(folder: Path) -> list[str]:
    manifest = folder / MANIFEST
    return manifest.read_text("utf-8").split() if manifest.exists() else []


def _write(folder: Path, name: str, content: bytes) -> None:
    (folder / MANIFEST).write_text("\n".join(sorted({*_listed(folder), name})), "utf-8")
    with replacing(folder / name) as scratch:
        scratch.write_bytes(content)
