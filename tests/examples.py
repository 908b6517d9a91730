"""Runs the examples of a page of the manual, and checks them against what the page says."""

import io
import re
import warnings
from contextlib import chdir, redirect_stdout
from types import SimpleNamespace
from unittest.mock import patch

import build
from noise import STANDARD_ERRORS, assert_same_picture

import satcov

NUMBER = re.compile(r"(?<![\w.])-?\d+(?:\.(\d*))?")


def run_examples(examples, folder):
    """The names that they define, and `blocks`: what each said and printed, with its noise."""
    names, blocks, compare = {}, [], satcov.compare

    def comparing(*arguments, **keywords):
        result = compare(*arguments, **keywords)
        blocks[-1].noise_pp = max(blocks[-1].noise_pp, result.errors.noise_pp.max())
        return result

    with chdir(folder), patch("satcov.compare", comparing), warnings.catch_warnings():
        warnings.simplefilter("error", satcov.SatcovWarning)  # every example is a sound call
        for example in examples:
            blocks.append(SimpleNamespace(said=re.findall(r"^# (.*)", example, re.M), noise_pp=0))
            with redirect_stdout(io.StringIO()) as output:
                exec(example, names)
            blocks[-1].printed = output.getvalue().splitlines()
    return SimpleNamespace(**names | {"blocks": blocks, "folder": folder})


def _words(lines):
    """NumPy pads its arrays by the number of digits, so spaces do not count."""
    return [re.sub(r"\s", "", NUMBER.sub("#", line)) for line in lines]


def assert_as_the_page_says(ran, page):
    """A last digit may round the other way, and an error in pp may move within its noise."""
    for block in ran.blocks:
        assert _words(block.printed) == _words(block.said), block.printed
        for printed, said in zip(block.printed, block.said, strict=True):
            pairs = list(zip(NUMBER.finditer(printed), NUMBER.finditer(said), strict=True))
            is_errors = said.startswith("{") or "_pp" in "".join(block.said)
            noise = STANDARD_ERRORS * block.noise_pp if is_errors else 0
            for ours, theirs in pairs:
                # A zero at the end is not printed, so the longer of the two has the last digit.
                last_digit = 10.0 ** -max(len(ours[1] or ""), len(theirs[1] or ""))
                gap = abs(float(ours[0]) - float(theirs[0]))
                assert gap <= 1.001 * last_digit + noise, f"{page.name}: {printed}, not {said}"
    for picture in ran.folder.glob("*.png"):
        committed = build.DOCS / "figures" / picture.name
        assert_same_picture(picture, committed, "run python docs/build.py")
