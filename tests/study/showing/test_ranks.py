"""Mean ranks with their tests, as a figure and as a table."""

import itertools

import numpy as np
import pandas as pd
import pytest
from scipy import stats

from adgrmode_study import rank_diagram, run_reading
from adgrmode_study.judging.ranks import ranking
from adgrmode_study.showing import tables


def runs_of(means, column="hv"):
    """A run for each cell of ``means``, whose rows are problems and whose columns algorithms."""
    rows = [(f"P{i}", f"A{j}", value) for (i, j), value in np.ndenumerate(means)]
    return pd.DataFrame(rows, columns=["problem", "algorithm", column]).assign(n_obj=2, seed=1)


@pytest.mark.parametrize("seed", range(6))
def test_ranks_p_and_groups_are_scipys(seed):
    rng = np.random.default_rng(seed)
    n, k = 14, 3 + seed
    means = (rng.normal(size=(n, k)) + 0.8 * np.arange(k)).round()  # with ties
    found = ranking(runs_of(means), "hv")
    ranks = stats.rankdata(-means, axis=1).mean(axis=0)
    assert list(found.means.sort_index()) == pytest.approx(ranks)
    assert found.p == pytest.approx(stats.friedmanchisquare(*means.T).pvalue)
    assert found.p < 0.05
    for a, b in itertools.combinations(range(k), 2):
        q = abs(ranks[a] - ranks[b]) / np.sqrt(k * (k + 1) / (12 * n))
        is_joined = any({f"A{a}", f"A{b}"} <= set(group) for group in found.groups)
        assert is_joined == (stats.studentized_range.sf(q, k, np.inf) >= 0.05)


def test_the_diagram_draws_and_names_the_groups():
    means = np.tile([1.0, 2, 3, 4], (8, 1))  # the critical difference is 1.66
    picture = rank_diagram(runs_of(means, "spacing"), "spacing", better="lower")
    (ax,) = picture.figure.axes
    assert [label.get_text() for label in ax.get_yticklabels()] == ["A0", "A1", "A2", "A3"]
    assert [list(line.get_ydata().round()) for line in ax.lines[4:]] == [[0, 1], [1, 2], [2, 3]]
    p = f"Friedman's p = {stats.friedmanchisquare(*means.T).pvalue:.3g}"
    assert p in ax.get_title("left") and p in picture.caption
    assert "groups: A0, A1; A1, A2; A2, A3." in picture.caption
    with pytest.raises(ValueError, match="Say which spacing is better"):
        rank_diagram(runs_of(means, "spacing"), "spacing")


@pytest.mark.parametrize("shape", [(1, 4), (2, 4), (3, 2), (5, 1)])
def test_too_few_instances_never_read_as_no_difference(shape):
    picture = rank_diagram(runs_of(np.tile(np.arange(shape[1]), (shape[0], 1))))
    assert "too few" in picture.caption and "difference" not in picture.caption
    assert len(picture.figure.axes[0].lines) == shape[1]


def test_means_that_differ_by_rounding_share_a_rank():
    assert list(ranking(runs_of([[0.1 + 0.2, 0.3, 0.1]]), "hv").means) == [1.5, 1.5, 3]


def test_a_readers_ranks_and_times_do_not_pose_as_the_papers():
    runs = run_reading("compared", "DTLZ1", 3, timed=True).query("algorithm in ['SRA', 'VaEA']")
    assert "Table 5" in tables.runtime_table(runs).title
    runs = runs.replace({"SRA": "Mine"})
    for table in (tables.friedman_table(runs), tables.runtime_table(runs)):
        assert "Mine" in repr(table)
        assert not [word for word in ("Table", "n/a", "n/c", "paper") if word in repr(table)]
