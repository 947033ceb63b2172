"""How each shell sets a variable."""

from __future__ import annotations

import os
import re
import shlex
from collections.abc import Callable
from typing import NamedTuple


class Shell(NamedTuple):
    quote: Callable[[str], str]
    prepending: str
    evaluate: str  # Runs what the command in its place prints.

    def prepend(self, variable: str, folders: str) -> str:
        return self.prepending.format(name=variable, front=self.quote(folders), between=os.pathsep)


def _quote_for_powershell(text: str) -> str:
    """Keep to ASCII, since PowerShell decodes a program's output by the console's code page."""

    def by_number(letter: re.Match[str]) -> str:
        code = ord(letter[0])
        return f"$([char]{code})" if code <= 0xFFFF else f"$([char]::ConvertFromUtf32({code}))"

    return '"' + re.sub(r'[^ -~]|["$`]', by_number, text) + '"'


SHELLS = {
    "sh": Shell(shlex.quote, 'export {name}={front}"${{{name}:+{between}${name}}}"', 'eval "$({})"'),
    "powershell": Shell(
        _quote_for_powershell,
        '$env:{name} = {front} + $(if ($env:{name}) {{ "{between}" + $env:{name} }})',
        "{} | Invoke-Expression",
    ),
}
