"""A scenario: a set of a link's fields, which any budget turns into a link."""

from typing import Self

from pydantic import model_validator

from satcov.errors import require
from satcov.radio.fading import Gamma, ShadowedRician, factors
from satcov.radio.fading_table import tabulated
from satcov.radio.field_names import KA_FROM_GHZ
from satcov.radio.fields import LinkFields
from satcov.radio.link import Link


def link_of(
    fields: LinkFields,
    noise: float,
    side_lobe_db: float,
    path_loss_exponent: float,
    frequency_ghz: float,
) -> Link:
    """With a budget's noise, and its side lobe relative to its main lobe."""
    keywords = {name: getattr(fields, name) for name in LinkFields.model_fields}
    if fields.fading is None:
        del keywords["fading"]
    ends = 2 if fields.sidelobe_ends is None else fields.sidelobe_ends
    require(ends in (0, 1, 2), "sidelobe_ends", ends, "0, 1 or 2")
    keywords["sidelobe_ends"] = ends
    side_lobe = 10 ** (side_lobe_db / 10)
    return Link(
        noise,
        interferer_gain=side_lobe**ends,
        path_loss_exponent=path_loss_exponent,
        side_lobe_db=side_lobe_db,
        frequency_ghz=frequency_ghz,
        **keywords,
    )


class Scenario(LinkFields):
    """The fields in a config. They are checked as it is read, by making a link of any budget."""

    @model_validator(mode="after")
    def _makes_a_link(self) -> Self:
        link = link_of(
            self, noise=0, side_lobe_db=0, path_loss_exponent=2, frequency_ghz=KA_FROM_GHZ
        )
        # Only these two laws take parameters for which a table can fail. The other built-in ones
        # would slow the reading of every config, and pydantic would swallow the traceback of the
        # user's own.
        for law in (*factors(link.fading), *factors(link.interferer_fading)):
            if type(law) in (ShadowedRician, Gamma):
                tabulated(law)
        return self
