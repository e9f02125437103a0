"""How well ε and δ follow from P-wave moveout in layered VTI media (Yan et al. 2016)."""

from collections.abc import Iterator
from typing import TYPE_CHECKING

import xarray as xr

from sensitivity.studies.contract import Study
from sensitivity.studies.moveout.headline import headline
from sensitivity.studies.moveout.levers import levers
from sensitivity.studies.moveout.plan import plan
from sensitivity.studies.moveout.settings import MoveoutSettings

if TYPE_CHECKING:
    from sensitivity.report.style import Plate


def _figures(
    ensemble: xr.Dataset, summary: xr.Dataset, settings: MoveoutSettings
) -> Iterator["Plate"]:
    # Imported here, so that a run without a report never loads matplotlib.
    from sensitivity.studies.moveout.figures import figures

    return figures(ensemble, summary, settings)


MOVEOUT = Study(MoveoutSettings, plan, headline, _figures, levers)
