"""The atmosphere models. Importing a module here registers the models that it defines."""

from orbitfall.atmosphere.interface import Atmosphere
from orbitfall.atmosphere.models import calibrated, exponential, nrlmsis, piecewise, table, us76  # noqa: F401

MODELS: tuple[type[Atmosphere], ...] = tuple(model for model in Atmosphere.descendants() if model.names())
NAMES = tuple(name for model in MODELS for name in model.names())
FILE_KEYS = {key for model in MODELS for key in model.file_keys}
DEFAULT: Atmosphere = calibrated.Calibrated.model_construct(model="calibrated")
STANDARD: Atmosphere = nrlmsis.Nrlmsis.model_construct(model="nrlmsise00")
