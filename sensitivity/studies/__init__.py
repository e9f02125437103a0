"""One folder a study. `contract` says what each must provide."""

from typing import Any

from sensitivity.studies.azimuthal_avo import AZIMUTHAL_AVO
from sensitivity.studies.contract import Study
from sensitivity.studies.imaging import IMAGING
from sensitivity.studies.moveout import MOVEOUT
from sensitivity.studies.orthorhombic import ORTHORHOMBIC
from sensitivity.studies.well_avo import WELL_AVO

STUDIES: dict[str, Study[Any]] = {
    "moveout": MOVEOUT,
    "azimuthal_avo": AZIMUTHAL_AVO,
    "orthorhombic": ORTHORHOMBIC,
    "imaging": IMAGING,
    "well_avo": WELL_AVO,
}
