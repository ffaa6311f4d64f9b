# For editors and type checkers, which cannot follow the lazy imports of __init__.py.

from app.library.fitting import fit as fit
from app.library.plotting import plot as plot
from app.library.reading import Section as Section
from app.library.reading import read as read
from cavitymap.client import Client as Client
from cavitymap.errors import ServiceError as ServiceError
from cavitymap.errors import Unreachable as Unreachable
from cavitymap.models import AnalysisOptions as AnalysisOptions
from cavitymap.models import Ground as Ground
from cavitymap.models import JobRequest as JobRequest
from cavitymap.models import Lining as Lining
from cavitymap.models import Profile as Profile
from cavitymap.models import SolverOptions as SolverOptions
from cavitymap.models import Strength as Strength
from cavitymap.models import SwarmOptions as SwarmOptions
from cavitymap.models import VolumeLoss as VolumeLoss
from solver import Analysis as Analysis
from solver import ConformalMap as ConformalMap
from solver import InputError as InputError
from solver import Result as Result
from solver import SolverError as SolverError

__version__: str
