"""The numbers that the paper gives."""

NAMES = {"starlink": "Starlink", "oneweb": "OneWeb", "globalstar": "Globalstar", "strela": "Strela"}
COUNTS = {"starlink": 8245, "oneweb": 648, "globalstar": 85, "strela": 565}  # Table I

ALTITUDES_KM = (  # Section IV-A
    ("starlink", "p01", "lowest altitude (1st percentile)", 350),
    ("starlink", "p99", "highest altitude (99th percentile)", 580),
    ("oneweb", "p50", "typical altitude (median)", 1200),
    ("globalstar", "p01", "lowest altitude (1st percentile)", 1400),
    ("globalstar", "p99", "highest altitude (99th percentile)", 2200),
    ("globalstar", "mean", "mean altitude", 1400),
    ("strela", "mean", "mean altitude", 1400),
)
STRELA_BAND_KM = (1300, 1500)
WIDE_AND_NARROW = (("starlink", "oneweb"), ("globalstar", "strela"))

# Section IV-B: each model's error at one threshold.
THRESHOLDS_DB = {"starlink": 11.0, "oneweb": -8.6, "globalstar": -3.5, "strela": -3.5}
ERRORS_PP = {
    "starlink": {"ppp": 24.0, "bpp": 23.6, "cox": 26.0, "rhm": 0.9},
    "oneweb": {"ppp": 10.7, "bpp": 10.5, "cox": 16.8, "rhm": 0.6},
    "globalstar": {"ppp": 17.0, "bpp": 16.5, "cox": 11.4, "rhm": 0.9},
    "strela": {"ppp": 5.8, "bpp": 5.2, "cox": 3.1, "rhm": 0.9},
}

COROLLARY_ERRORS_PP = {"FHS": 1.9, "AS": 3.7, "ILS": 2.5}  # Section IV-C
