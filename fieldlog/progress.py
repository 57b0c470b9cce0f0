"""How slow work says how far it has come."""

from collections.abc import Callable

Progress = Callable[[int, int], object]  # done, of total
