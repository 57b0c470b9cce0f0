"""One reader for the files that loggers, gauges and people save.

`sources` turns bytes into grids of text, `tables` splits those and `headers` lays each table out, with the words of
vocabulary.toml. `rows` reads them, `accounting` says what was left out,
and `importing` works out which are new and writes them.
"""

from fieldlog.importers.importing import Plan, plan_import, run_import
from fieldlog.importers.options import Options
from fieldlog.importers.sources import read_source

__all__ = ["Options", "Plan", "plan_import", "read_source", "run_import"]
