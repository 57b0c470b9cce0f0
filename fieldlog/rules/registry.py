"""Functions that the rule pack calls for by name."""

from collections.abc import Callable
from typing import Any, TypeVar, cast

F = TypeVar("F")
G = TypeVar("G", bound=Callable[..., Any])


class Registry(dict[str, F]):
    def __call__(self, name: str) -> Callable[[G], G]:
        def register(function: G) -> G:
            self[name] = cast(F, function)
            return function

        return register
