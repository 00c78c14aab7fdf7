from dataclasses import dataclass

import pytest

import adgrmode as ag


@pytest.mark.parametrize("spell", [str, str.lower, str.upper])
@pytest.mark.parametrize(
    ("name", "symbols", "expected"),
    [
        ("ad-GrMODE1*", {"F": 0.7, "CR": 0.5}, ag.AdGrMODE(scale=0.7, crossover_rate=0.5)),
        ("ad-GrMODE1*", {"div": 7}, ag.AdGrMODE(7, adaptive=False)),
        ("ad-GrMODE5", {"Ns": 7}, ag.AdGrMODE(7, adaptive=True)),
        ("ad-GrMODE1*", {"F": 0.7, "scale": 0.7}, ag.AdGrMODE(scale=0.7)),
        ("ad-GrMODE+", {"Ns": 7}, ag.AdGrMODEPlus(divisions=7)),
    ],
)
def test_the_papers_symbols(name, symbols, expected, spell):
    found = ag.get_algorithm(name, **{spell(key): value for key, value in symbols.items()})
    assert found == expected and found.label == expected.label


@pytest.mark.parametrize(
    ("name", "options", "cause"),
    [
        ("ad-GrMODE1*", {"F": 0.7, "scale": 0.6}, "F=0.7 and scale=0.6 contradict"),
        ("ad-GrMODE1*", {"CR": 0.7, "cr": 0.6}, "contradict"),
        ("ad-GrMODE1*", {"div": 5, "Ns": 5}, "div=5 and Ns=5 contradict"),
        ("ad-GrMODE1*", {"div": 5, "adaptive": True}, "contradict"),
        ("ad-GrMODE1*", {"F": 3}, "^F must be a number from 0 to 2"),
        ("ad-GrMODE1*", {"F": True}, "^F must be a number"),
        ("ad-GrMODE1*", {"Ns": 2.5}, "^Ns must be a whole number"),
        ("ad-GrMODE+", {"div": 5}, "Unknown ad-GrMODE\\+ option 'div'"),
        ("NSGA-III", {"F": 0.7}, "Unknown NSGA-III option 'F'"),
    ],
)
def test_refusals_name_what_was_typed(name, options, cause):
    with pytest.raises(ValueError, match=cause):
        ag.get_algorithm(name, **options)


def test_a_readers_own_field_comes_before_a_symbol():
    @dataclass(frozen=True)
    class Own(ag.AdGrMODE):
        cr: float = 0.0

    assert ag.get_algorithm(Own(), CR=0.9, F=0.7) == Own(cr=0.9, scale=0.7)
