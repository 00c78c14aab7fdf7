import pytest

import adgrmode as ag
from adgrmode_study import parameters, protocol


@pytest.mark.parametrize("typed", ["3,5", "[3, 5]", " 3 5 ", "(3;5)", [3, 5], ("3", 5.0), "3,5,3"])
def test_lists_as_people_type_them(typed):
    assert parameters.objective_counts(typed) == [3, 5]


def test_one_item_is_a_list():
    assert parameters.objective_counts(3) == parameters.objective_counts("3") == [3]


def test_names_and_groups():
    found = parameters.algorithm_list("""['nsga3', "NSGAIII", adgrmode1*, adgrmode-plus]""")
    assert [a.label for a in found] == ["NSGA-III", "ad-GrMODE1*", "ad-GrMODE+"]
    assert parameters.problem_list("dtlz2, real_world") == ["DTLZ2", "RCBD", "PVD", "GTD"]


def test_a_label_reads_back_as_its_algorithm():
    labels = [*ag.ALGORITHMS, *protocol.ABLATIONS, *protocol.PLUS_ABLATIONS]
    assert [a.label for a in parameters.algorithm_list(", ".join(labels))] == labels


def test_two_algorithms_cannot_share_a_label():
    class Stepper(ag.AdGrMODE):
        def __init__(self, step):
            self.step = step

    assert len(parameters.algorithm_list([Stepper(1), Stepper(1)])) == 1
    with pytest.raises(ValueError, match="Two different algorithms are called 'Stepper'"):
        parameters.algorithm_list([Stepper(1), Stepper(2)])


def labels(typed):
    return [algorithm.label for algorithm in parameters.algorithm_list(typed)]


def test_a_groups_options_go_to_the_members_that_have_them():
    changed = [f"{name} (scale=0.7)" for name in protocol.PROPOSED]
    assert labels("compared (f=0.7)") == [*protocol.RIVALS, *changed]
    assert labels("compared (NS=7)") == [*protocol.RIVALS, "ad-GrMODE (divisions=7)"]
    mixed = labels("compared (tournament=true, div=20)")
    assert mixed == ["NSGA-III (tournament=True)", *protocol.RIVALS[1:], "ad-GrMODE5"]


@pytest.mark.parametrize(
    ("typed", "cause"),
    [
        ("rivals (F=0.7)", "Unknown rivals option 'F'"),
        ("compared (CRR=0.7)", "Did you mean 'CR'"),
        ("compared (F=0.7, f=0.8)", "F is given twice"),
        ("ad-GrMODE1* (F=0.7, F=0.8)", "F is given twice"),
        ("compared (F=0.7, scale=0.8)", "contradict"),
        ("MODE (F=0.7)", "It has no options"),
    ],
)
def test_options_that_cannot_hold(typed, cause):
    with pytest.raises(ValueError, match=cause):
        parameters.algorithm_list(typed)
