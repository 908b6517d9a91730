"""Coverage at given thresholds, of a model or of the real sky."""

from numpy.typing import ArrayLike

from satcov.analysis.engine import CELLS, analytic_law
from satcov.analysis.sampling import simulated_law
from satcov.analysis.sinr_law import checked_thresholds
from satcov.errors import SatcovError, require, require_number
from satcov.geometry.arrays import Float64
from satcov.models.process import Model, Process
from satcov.radio.link import Link, require_link
from satcov.real.sky import Sky
from satcov.scoring.metric import require_sky_or_model


def coverage(
    model: Model | Sky,
    link: Link,
    thresholds_db: ArrayLike,
    method: str = "exact",
    cells: int = CELLS,
) -> Float64:
    """P[SINR > threshold], of a model or of a real sky. A user who sees nothing is not covered.

    A model's is analytic, and a link that it cannot analyse is refused; `simulate_coverage` takes
    any. `method` is `exact`, `gamma` (Theorem 1) or `alzer` (Corollary 1). With 100 `cells` the
    error is about 1e-5, and both coverage and outage are right to 2% down to 1e-6.

    >>> model, link = satcov.ppp(1584, 550, mask_deg=25), satcov.Link(4e-7, 0.01)
    >>> satcov.coverage(model, link, [0, 5, 10]).round(2)
    array([0.93, 0.67, 0.12])
    """
    require_sky_or_model("model", model)
    require_link(link)
    thresholds = checked_thresholds(thresholds_db)
    if isinstance(model, Sky):
        require(method == "exact", "method", method, "exact for a real sky")
        return model._observation.sinr_law(link).coverage(thresholds)
    if not isinstance(model, Process):
        raise SatcovError(f"model: a {model.kind} is sampled. Use simulate_coverage, or compare.")
    return analytic_law(model, link, method, cells).coverage(thresholds)


def simulate_coverage(
    model: Model, link: Link, thresholds_db: ArrayLike, skies: int = 100_000, seed: int = 1
) -> Float64:
    """Coverage of a model, from so many of its skies, under any link.

    The serving link's fading is integrated, so the variance is at most p (1 - p) / skies. It can
    be more for a lattice or a `point_process`, whose skies share draws; `distribution` gives it.

    >>> model, link = satcov.ppp(1584, 550, mask_deg=25), satcov.Link(4e-7, 0.01)
    >>> satcov.simulate_coverage(model, link, [0, 5, 10]).round(2)
    array([0.93, 0.67, 0.12])
    """
    if isinstance(model, Sky):
        raise SatcovError("model is a real sky, which is always simulated. Use coverage.")
    require_sky_or_model("model", model)
    require_link(link)
    require_number("skies", skies, 1, 1e12)
    thresholds = checked_thresholds(thresholds_db)
    return simulated_law(model, link, seed, int(skies)).coverage(thresholds)
