"""The parts of one run, under ``minimize`` and ``Optimizer``. ``_run.py`` is the place to start.

Stored pickles name ``_run``, ``_state``, ``checkpoint``, ``population`` and ``portable``.
"""
