"""Finds the fonts, and the data folders: beside the package in a checkout, and inside it once installed."""

from importlib import import_module
from pathlib import Path
from typing import Literal

PACKAGE = Path(__file__).resolve().parent


def data_folder(name: Literal["checklists", "db", "exports"]) -> Path:
    installed = PACKAGE / name
    return installed if installed.is_dir() else PACKAGE.parent / name


def font_file(weight: str = "regular") -> Path:
    return Path(str(import_module(f"noto_cjk_sans_jp_{weight}").FONT_PATH))
