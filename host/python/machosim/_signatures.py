"""Gives a function that takes `**options` a real signature, and a line of help for each keyword."""

import inspect
from collections.abc import Callable
from typing import Any, TypeVar

from machosim import _core
from machosim._units import unit_of

Function = TypeVar("Function", bound=Callable[..., Any])

_CONFIG = ("config", "FILE", "A TOML file of more options")


class _Annotation(str):
    """Shown in a signature without quotes."""

    def __repr__(self) -> str:
        return str(self)


def takes(keywords: type, command: str) -> Callable[[Function], Function]:
    """`keywords` is the function's TypedDict, and `command` the one whose options those are."""

    def describe(function: Function) -> Function:
        own = inspect.signature(function)
        *parameters, _ = own.parameters.values()
        lines = [inspect.getdoc(function) or "", "", "Keywords", "--------"]
        for option, _, purpose in (*_core.options(command), _CONFIG):
            name = option.replace("-", "_")
            if name not in keywords.__annotations__:
                continue
            annotation = keywords.__annotations__[name]
            kind = _Annotation(getattr(annotation, "__forward_arg__", annotation))
            parameters.append(
                inspect.Parameter(
                    name, inspect.Parameter.KEYWORD_ONLY, default=None, annotation=kind
                )
            )
            unit = unit_of(option)
            lines += [f"{name} : {kind}" + (f", in {unit}" if unit else ""), f"    {purpose}"]
        lines += ["", "A default is in brackets. None is the same as leaving a keyword out."]
        function.__doc__ = "\n".join(lines)
        vars(function)["__signature__"] = own.replace(parameters=parameters)
        return function

    return describe
