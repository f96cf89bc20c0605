"""The three studies on a user's own file: read it, call the models, and gather tables and figures."""

from lib.jobs.inputs import PriceFile
from lib.jobs.pooling import pool
from lib.jobs.result import Result
from lib.jobs.sharing import allocate
from lib.jobs.sizing import size

__all__ = ["PriceFile", "Result", "allocate", "pool", "size"]
