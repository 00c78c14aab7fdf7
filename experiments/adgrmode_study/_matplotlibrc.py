"""The book's figures are laid out for matplotlib's own defaults, whatever a reader's are."""

_OF_THE_SESSION = ("backend", "interactive")


def ignore_matplotlibrc() -> None:
    """Undo what a personal ``matplotlibrc`` has set. What code has set since stays."""
    import matplotlib as mpl  # slow, and a script that only asks for runs never needs it

    for key in mpl.rcParamsOrig:
        if key not in _OF_THE_SESSION and mpl.rcParams[key] == mpl.rcParamsOrig[key]:
            mpl.rcParams[key] = mpl.rcParamsDefault[key]
