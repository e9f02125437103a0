"""The configs and the catalogue that ship with the package."""

from pathlib import Path


def bundled_folder(name: str) -> Path:
    """A wheel holds the folder inside the package; a checkout holds it beside the package."""
    package = Path(__file__).parents[1]
    in_wheel = package / "bundled" / name
    return in_wheel if in_wheel.is_dir() else package.parent / name


def bundled_configs() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder("configs").glob("*.yaml"))}


def bundled_models() -> dict[str, Path]:
    return {path.stem: path for path in sorted(bundled_folder("configs").glob("models/*.csv"))}
