"""The numbers that the paper gives."""

from typing import NamedTuple

NAMES = {"starlink": "Starlink", "oneweb": "OneWeb", "globalstar": "Globalstar", "strela": "Strela"}
COUNTS = {"starlink": 8245, "oneweb": 648, "globalstar": 85, "strela": 565}  # Table I


class QuotedAltitude(NamedTuple):
    constellation: str
    statistic: str  # the prefix of our column in constellations.csv
    words: str
    altitude_km: float


ALTITUDES = (  # Section IV-A
    QuotedAltitude("starlink", "p01", "lowest altitude (1st percentile)", 350),
    QuotedAltitude("starlink", "p99", "highest altitude (99th percentile)", 580),
    QuotedAltitude("oneweb", "p50", "typical altitude (median)", 1200),
    QuotedAltitude("globalstar", "p01", "lowest altitude (1st percentile)", 1400),
    QuotedAltitude("globalstar", "p99", "highest altitude (99th percentile)", 2200),
    QuotedAltitude("globalstar", "mean", "mean altitude", 1400),
    QuotedAltitude("strela", "mean", "mean altitude", 1400),
)
STRELA_BAND_KM = (1300, 1500)
# The pairs that it contrasts, of which the first has the wider spread of altitude.
WIDE_AND_NARROW = (("starlink", "oneweb"), ("globalstar", "strela"))

# Section IV-B: each model's error at one threshold.
THRESHOLDS_DB = {"starlink": 11.0, "oneweb": -8.6, "globalstar": -3.5, "strela": -3.5}
ERRORS_PP = {
    "starlink": {"ppp": 24.0, "bpp": 23.6, "cox": 26.0, "rhm": 0.9},
    "oneweb": {"ppp": 10.7, "bpp": 10.5, "cox": 16.8, "rhm": 0.6},
    "globalstar": {"ppp": 17.0, "bpp": 16.5, "cox": 11.4, "rhm": 0.9},
    "strela": {"ppp": 5.8, "bpp": 5.2, "cox": 3.1, "rhm": 0.9},
}

# Section IV-C, under frequent heavy, average and infrequent light shadowing.
COROLLARY_ERRORS_PP = {"FHS": 1.9, "AS": 3.7, "ILS": 2.5}
