"""What the name of a column says that it holds. docs/curves.md lists the words."""

import re

SINR = "sinr_db"


class _Words:
    """Whole words, in a name of any case and with any punctuation between its words."""

    def __init__(self, pattern: str) -> None:
        self._pattern = pattern

    def are_in(self, name: str) -> bool:
        return bool(re.search(rf"\b({self._pattern})\b", _plain(name)))

    def make_up(self, name: str) -> bool:
        return bool(re.fullmatch(rf"(({self._pattern})\b ?)+", _plain(name)))


def _plain(name: str) -> str:
    spaced = re.sub(r"(?<=[a-z])(?=[A-Z][a-z])|(?=d[Bb](?![a-z]))", " ", name)
    return " ".join(re.findall(r"[^\W\d_]+|\d+", spaced.replace("%", " percent ").lower()))


_THRESHOLD = "thresholds?|thresh|thr?|tau|theta|gamma|beta|τ|θ|γ|β|target"
_LEVEL = "sinr|sir|snr|t|x"

THRESHOLD = _Words(_THRESHOLD)
DB = _Words("db")
LINEAR = _Words("linear|lin|ratios?")
PERCENT = _Words("percent|percentage|pct")
COVERAGE = _Words(r"cov\w*|p ?c|pcov\w*|ccdf|sf|survival|success|prob\w*|sim\w*|theor\w*|analy\w*")
_OUTAGE = _Words(r"outage\w*|p ?out|e?cdf")
_COMPLEMENT = _Words(r"1 (minus )?(outage|p ?out|e?cdf)|complementary|no outage|non outage")
# Neither is ever a curve of coverage, nor the label of one.
UNCERTAINTY = _Words(r"err\w*|std\w*|se|sd|sem|var|variance|ci|conf\w*|diff\w*|pdf|ber|ser|bler")
BOUND = _Words("lower|upper|low|high|lo|hi|min|max")
# A file of these, or against these, is of another plot.
OTHER_RESULT = _Words("rate|capacity|throughput|efficiency|latency|delay")
OTHER_QUANTITY = _Words(
    "km|m|deg|degrees?|dbm|dbw|[kmg]?hz|[kmg]?bps|altitude|elevation|latitude|distance|time|rate"
    "|capacity|throughput|density|power|satellites|sats|transmit|tx|eb ?n ?[o0]?"
    "|(average|avg|mean) (sinr|snr|sir)"
)
ROW_NUMBER = _Words(r"index|idx|unnamed 0|row|id|no")


def is_outage(name: str) -> bool:
    return _OUTAGE.are_in(name) and not _COMPLEMENT.are_in(name)


def names_coverage(name: str) -> bool:
    return (COVERAGE.are_in(name) or _OUTAGE.are_in(name)) and not UNCERTAINTY.are_in(name)


def names_thresholds(name: str, metric: str) -> bool:
    """Whether the name is made of nothing but words for a threshold of the metric, and its unit."""
    if metric == SINR:
        nouns, units = f"{_THRESHOLD}|{_LEVEL}", "in|db|linear|lin|ratios?|scale|values?"
    else:
        noun, *unit = _plain(metric).split() or ["metric"]
        nouns, units = f"{_THRESHOLD}|x|{noun}", "|".join(["in", "bits? s hz", "bps hz", *unit])
    return _Words(nouns).are_in(name) and _Words(f"{nouns}|{units}").make_up(name)
