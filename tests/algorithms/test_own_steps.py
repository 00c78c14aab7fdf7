"""A slip in a user's step is harmless or refused."""

import inspect
import pickle
import traceback
from dataclasses import dataclass

import cloudpickle
import numpy as np
import pytest

import adgrmode as ag
from adgrmode.algorithms.mode import MODE
from adgrmode.algorithms.sra import SRA
from adgrmode_study.running.loop import populations

SIZE = {"pop_size": 12, "generations": 6, "seed": 1}
EVERY = ["start", "vary", "admit", "survive", "learn", "select_population", "observe_pool"]
STEPS = [(ag.AdGrMODE, step) for step in (*EVERY, "choose_leaders", "choose_mates")]
STEPS += [(MODE, "truncate"), (ag.AdGrMODEPlus, "survive")]


def in_both_loops(algorithm):
    problem = ag.get_problem("DTLZ2", 3)
    *_, X = populations(algorithm, problem, **SIZE)
    last = ag.minimize(problem, algorithm, **SIZE).population
    return np.hstack([X, last.X, last.F])


def spoiling(parent, name):
    """The parent's step, which then overwrites its arguments and its last answer."""
    answers = []

    def step(self, *arguments):
        answer = getattr(parent, name)(self, *arguments)
        answer = answer.copy() if isinstance(answer, np.ndarray) else answer
        for value in (*arguments, *answers):
            array = getattr(value, "bounds", value)
            if isinstance(array, np.ndarray):
                array[...] = 1
        answers[:] = [answer]
        return answer

    return step


@pytest.mark.parametrize(("parent", "name"), STEPS)
@pytest.mark.parametrize("way", ["body", "mixin", "later", "sent"])
def test_a_step_that_overwrites_its_arrays_changes_nothing(parent, name, way):
    body = {name: spoiling(parent, name)}
    if way == "mixin":
        kind = type("Mine", (type("Mixin", (), body), parent), {})
    elif way == "later":
        kind = type("Mine", (parent,), {})
        setattr(kind, name, body[name])
    else:
        kind = dataclass(frozen=True)(type("Mine", (parent,), body))
    algorithm = pickle.loads(cloudpickle.dumps(kind())) if way == "sent" else kind()
    assert (in_both_loops(algorithm) == in_both_loops(parent())).all()


class OneBuffer(ag.AdGrMODE):
    def choose_leaders(self, F, cell, search):
        search.memory["rows"] = super().choose_leaders(F, cell, search)
        return search.memory["rows"]

    def choose_mates(self, F, cell, search):
        search.memory["rows"][:] = 0
        return super().choose_mates(F, cell, search)


def test_an_answer_may_be_changed_afterwards():
    algorithm = pickle.loads(pickle.dumps(OneBuffer()))
    assert (in_both_loops(algorithm) == in_both_loops(ag.AdGrMODE())).all()


def test_a_helper_works_in_place_even_if_another_algorithm_has_such_a_step():
    class Mine(SRA):
        def truncate(self, F):
            F[:] = 0

    F = np.ones(2)
    Mine().truncate(F)
    assert not F.any()


def test_a_step_keeps_its_source_and_its_line():
    class Mine(SRA):
        def vary(self, X, F, search):
            return X.shap

    with pytest.raises(AttributeError) as caught:
        ag.minimize("DTLZ2", Mine(), **SIZE)
    assert traceback.extract_tb(caught.tb)[-1].line == "return X.shap"
    assert all("return X.shap" in inspect.getsource(each.vary) for each in (Mine, Mine()))


@pytest.mark.parametrize(
    ("parent", "slip", "step"),
    [
        (ag.AdGrMODE, "choose_leader", "choose_leaders"),
        (ag.AdGrMODE, "chooseMates", "choose_mates"),
        (OneBuffer, "chose_leaders", "choose_leaders"),
        (SRA, "Vary", "vary"),
        (SRA, "vray", "vary"),
        (SRA, "survival", "survive"),
        (SRA, "admitt", "admit"),
        (MODE, "truncation", "truncate"),
        (ag.Algorithm, "survivie", "survive"),
    ],
)
@pytest.mark.parametrize("mixin", [False, True])
def test_a_misspelt_step_is_refused(parent, slip, step, mixin):
    body = {slip: vars(next(kind for kind in parent.__mro__ if step in vars(kind)))[step]}
    kind = type(
        "Mine", (type("Mine", (), body), parent) if mixin else (parent,), {} if mixin else body
    )
    with pytest.raises(TypeError, match=rf"Mine\.{slip} would never run. Did you mean {step}\?"):
        kind()


@pytest.mark.parametrize("name", ["select_leaders", "environmental_selection"])
def test_a_subclass_whose_only_step_has_another_name_is_refused(name):
    kind = type("Mine", (ag.AdGrMODE,), {name: lambda self, F, cell, search: cell})
    with pytest.raises(TypeError, match=rf"Mine\.{name} would never run.*choose_leaders"):
        kind()


def test_helpers_are_not_refused():
    class Mine(ag.AdGrMODE):
        starts = 3

        def vary(self, X, F, search):
            if search.progress > 1:
                self.restart(F, search)
            return X[[self.choose_mate(i, F, search) for i in range(len(X))]]

        def choose_mate(self, i, F, search):
            return 0

        def restart(self, F, search): ...
        def _choose_leader(self, F, cell, search): ...
        def survive_old(self, F, search): ...
        def survivors(self): ...
        def variance(self, X, F, search): ...

        @property
        def admits(self): ...

    assert ag.minimize("DTLZ2", Mine(), **SIZE).generations == 6
