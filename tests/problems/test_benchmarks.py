import moocore
import numpy as np
import pytest
from pymoo.problems import get_problem
from pymoo.problems.many.wfg import WFG

import adgrmode as ag

SIZES = [2, 3, 5, 8, 10]


@pytest.mark.parametrize("m", SIZES)
@pytest.mark.parametrize("name", [name for name in ag.PROBLEMS if name[:3] in ("DTL", "WFG")])
def test_values_are_pymoos(name, m, monkeypatch):
    monkeypatch.setattr(WFG, "validate", lambda *_: None)  # it refuses k < 4
    ours, rng = ag.get_problem(name, m), np.random.default_rng(m)
    extra = {"k": m - 1} if "WFG" in name else {}
    theirs = get_problem(name.partition("-")[0].lower(), n_var=ours.n_var, n_obj=m, **extra)
    unit = rng.random((200, ours.n_var))
    unit[100:] = np.where(rng.random(unit[100:].shape) < 0.5, unit[100:].round(), unit[100:])
    unit[0], unit[1], unit[2, m - 1 :] = 0, 1, 0.35
    X = unit * ours.upper
    assert (ours.upper == (1 if "unit" in name else theirs.xu)).all()
    np.testing.assert_allclose(ours.evaluate(X), theirs.evaluate(X), rtol=0, atol=1e-9)


def convex_residual(h, number):
    """How far the last objective is from the one that the others imply."""
    radius = h[0]  # of the convex shape that the objectives so far lie on
    for value in h[1:-1]:
        radius = radius + value + np.sqrt(2 * radius * value)
    x = np.arccos(1 - radius.clip(0, 1)) * 2 / np.pi
    if number == 1:
        return h[-1] - (1 - x - np.cos(10 * np.pi * x + np.pi / 2) / (10 * np.pi))
    return h[-1] - (1 - x * np.cos(5 * np.pi * x) ** 2)


@pytest.mark.parametrize("m", [*SIZES, 15])
@pytest.mark.parametrize("name", ag.PROBLEMS[:16])
def test_fronts(name, m):
    front = ag.get_problem(name, m).pareto_front()
    number, top = int(name[-1]), np.ones(m)
    h = front / (2 * np.arange(1, m + 1)) if "WFG" in name else front
    if name == "DTLZ1":
        residual, top = h.sum(axis=1) - 0.5, top / 2
    elif name == "DTLZ7":
        x = h[:, :-1]
        residual = h[:, -1] - 2 * m + (x * (1 + np.sin(3 * np.pi * x))).sum(axis=1)
        top = np.r_[np.full(m - 1, 0.8594), 2 * m]
    elif name in ("WFG1", "WFG2"):
        residual = convex_residual(h.T, number)
    elif name == "WFG3":
        residual, top = h.sum(axis=1) - 1, 0.5 ** np.r_[m - 2, np.arange(m - 2, -1, -1)]
    else:
        residual = (h**2).sum(axis=1) - 1
        if name in ("DTLZ5", "DTLZ6"):
            top = 0.5 ** (np.r_[m - 2, np.arange(m - 2, -1, -1)] / 2)
    assert np.abs(residual).max() < 1e-6
    np.testing.assert_allclose(h.max(axis=0), top, atol=1e-4)
    assert name == "DTLZ7" or np.abs(h.min(axis=0)).max() < 1e-9
    assert moocore.is_nondominated(front).all()
    assert 0.4 <= len(front) / {2: 500, 3: 500, 5: 2000, 8: 4000}.get(m, 10000) <= 1


def test_wfg2s_front_has_no_point_that_the_true_front_dominates():
    front = ag.get_problem("WFG2", 2).pareto_front()
    x = np.linspace(0, 1, 100_003)
    curve = np.column_stack([2 - 2 * np.cos(x * np.pi / 2), 4 - 4 * x * np.cos(5 * np.pi * x) ** 2])
    assert not any((curve < point - 1e-7).all(axis=1).any() for point in front)


def test_dtlz7s_patches():
    x = ag.get_problem("DTLZ7", 2).pareto_front()[:, 0]
    resume = 0.631627  # the optimal positions are [0, 0.2514] and [0.6316, 0.8594]
    assert not ((x > 0.2515) & (x < resume - 1e-3)).any()
    assert (x < 0.2515).mean() == pytest.approx(0.2514 / (0.2514 + 0.8594 - resume), abs=0.01)


def test_names():
    assert ag.get_problem("wfg4_UNIT").name == "WFG4-unit"
    with pytest.raises(ValueError, match="Did you mean 'DTLZ2'"):
        ag.get_problem("dltz2")
    with pytest.raises(ValueError, match="two objectives"):
        ag.get_problem("DTLZ2", 1)
    with pytest.raises(ValueError, match="RCBD has 2 objectives"):
        ag.get_problem("RCBD", 3)
