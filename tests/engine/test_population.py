import numpy as np
import pytest

from adgrmode.engine.population import LARGEST, prepare


@pytest.mark.parametrize("broken", [0, 0.1, 1])
def test_prepare_equals_a_plain_version(broken):
    rng, signs = np.random.default_rng(0), np.array([1.0, -1, 1])
    reported = rng.normal(size=(40, 5)) * rng.choice([1, 1e305], (40, 5), p=[0.9, 0.1])
    holes = rng.random(reported.shape) < broken
    reported[holes] = rng.choice([np.nan, np.inf, -np.inf], holes.sum())
    objectives, constraints = reported[:, :3], reported[:, 3:]
    valid = np.isfinite(objectives).all(axis=1) & (constraints < np.inf).all(axis=1)
    expected = (objectives * signs).clip(-LARGEST, LARGEST)
    expected[~valid] = expected[valid].max(axis=0) if valid.any() else 0

    excess = np.nansum(constraints.clip(0, LARGEST), axis=1)
    ranked = valid | ((excess > 0) & (constraints != np.inf).all(axis=1))

    F, violation, invalid = prepare(reported, signs)
    assert (expected == F).all() and invalid == (~ranked).sum()
    assert (violation == np.where(ranked, excess, np.inf)).all()
