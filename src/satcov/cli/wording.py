"""The library's messages, reworded for someone at a shell, who has options and no keywords."""

import re
from collections.abc import Collection

# Python's form of a setting with one number, such as {"slot_s": 15}.
_ONE_NUMBER = re.compile(r'\{"(\w+)": ([\d.]+)\}')
# The library writes a keyword as `name=`, with or without a value, as a word of its own.
_KEYWORD = re.compile(r"(?<!\S)(?P<name>[a-z_]+)=(?P<value>[^\s.,;:)]?)")
# `errors.require` begins a refusal with the argument's name.
_REFUSED = re.compile(r"^(?P<name>[a-z_]+)(?= is .*, but must be )")
# Pointers to what only Python has, each with the nearest thing at a shell.
_PHRASES = {
    ".satellites says why": "`satcov run` lists the reasons in tables/satellites.csv",
    "columns=[A, B], or --columns A,B": "--columns A,B",
}


def for_shell(message: str, options: Collection[str], constellation: str = "NAME") -> str:
    """The message, with each of Python's keywords as the option or setting that does its work.

    `options` are those of the command, such as `--longitude`. A keyword that is a setting of the
    whole configuration stays, since `KEY=VALUE` is how a shell user gives it too.
    """
    from satcov.config import Config, ConstellationSettings

    def option_for(keyword: str) -> str:
        """An option has no unit in its name. The result is empty if there is no such option."""
        option = "--" + keyword.removesuffix("_deg")
        return option if option in options else ""

    def reword_keyword(match: re.Match[str]) -> str:
        keyword = match["name"]
        option = option_for(keyword)
        if option:
            return f"{option} {match['value']}".rstrip()
        if keyword in ConstellationSettings.model_fields and keyword not in Config.model_fields:
            return f"constellations.{constellation}.{match[0]}"
        return match[0]

    def reword_subject(match: re.Match[str]) -> str:
        return option_for(match["name"]) or match["name"]

    for python, shell in _PHRASES.items():
        message = message.replace(python, shell)
    message = _ONE_NUMBER.sub(r"\1=\2", message)
    message = _KEYWORD.sub(reword_keyword, message)
    return _REFUSED.sub(reword_subject, message)
