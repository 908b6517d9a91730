"""The paper's claims on the constellations themselves: their counts and altitudes."""

from collections.abc import Callable, Iterator, Sequence
from functools import partial

from satcov.paper import quoted
from satcov.paper.evidence import Evidence, where
from satcov.paper.quoted import NAMES
from satcov.paper.verdict import Claim, Value, margin


def _altitude(e: Evidence, statistic: str, name: str) -> Value:
    row = where(e.tables["constellations"], constellation=name).iloc[0]
    return Value(float(row[f"{statistic}_altitude_km"]))


def _spreads_more(e: Evidence, wide: str, narrow: str) -> Value:
    return margin(_altitude(e, "std", wide).ours, _altitude(e, "std", narrow).ours)


def _most_in_band(e: Evidence, name: str) -> Value:
    bins = where(e.tables["altitudes"], constellation=name, form="empirical")
    inside_km = bins.high_km.clip(*quoted.STRELA_BAND_KM) - bins.low_km.clip(*quoted.STRELA_BAND_KM)
    return margin(100 * float((inside_km * bins.density_per_km).sum()), 50)


def fleet_claims(e: Evidence) -> Iterator[Claim]:
    def claim(
        names: Sequence[str],
        key: str,
        text: str,
        paper: float | None,
        unit: str,
        measure: Callable[..., Value],
    ) -> Claim:
        untested = e.obstacle(names)
        values = {} if untested else {"": measure(*names)}
        return Claim(f"{names[0]}.{key}", text, paper, unit, values, untested=untested)

    for name, count in quoted.COUNTS.items():
        ours = e.described(name, "selected")
        values = {} if ours is None else {"": Value(ours)}
        why = "a count of another date: the paper gives none" if values else e.obstacle([name])
        text = f"{NAMES[name]}: number of satellites"
        yield Claim(f"{name}.count", text, count, "", values, untested=why)
    for name, statistic, text, paper_km in quoted.ALTITUDES_KM:
        measure = partial(_altitude, e, statistic)
        yield claim(
            [name], f"{statistic}-altitude", f"{NAMES[name]}: {text}", paper_km, "km", measure
        )
    text = "Strela: most satellites are within {} to {} km".format(*quoted.STRELA_BAND_KM)
    yield claim(["strela"], "band", text, None, "pp", partial(_most_in_band, e))
    for pair in quoted.WIDE_AND_NARROW:
        text = "{}'s altitudes spread more than {}'s (standard deviation)".format(
            *map(NAMES.get, pair)
        )
        yield claim(pair, "spreads-more", text, None, "km", partial(_spreads_more, e))
