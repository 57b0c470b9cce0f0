"""Finds the data folders, which lie beside the package in a checkout and inside it once installed."""

from pathlib import Path
from typing import Literal

PACKAGE = Path(__file__).resolve().parent


def data_folder(name: Literal["checklists", "db", "exports"]) -> Path:
    installed = PACKAGE / name
    return installed if installed.is_dir() else PACKAGE.parent / name
