"""What the same work costs with the plainest tools: `python -m benchmarks.baselines NAME ARGUMENT...`."""

import os
import sys


def app() -> None:
    import sqlmodel  # noqa: F401
    from textual.app import App

    class Empty(App[None]):
        def on_ready(self) -> None:
            os._exit(0)

    Empty().run(headless=True)


def status(table: str) -> None:
    import pandas as pd

    readings = pd.read_csv(table).assign(thick=lambda frame: frame.dft >= 320)
    zones = readings.groupby(["space", "block"]).agg(share=("thick", "mean"), least=("dft", "min"))
    print(((zones.share < 0.9) | (zones.least < 288)).sum())


def load(table: str, database: str) -> None:
    import sqlite3

    import pandas as pd

    pd.read_csv(table).to_sql("reading", sqlite3.connect(database), index=False)


if __name__ == "__main__":
    globals()[sys.argv[1]](*sys.argv[2:])
