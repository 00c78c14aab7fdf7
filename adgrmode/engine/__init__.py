"""The parts of one run, under ``minimize`` and ``Optimizer``. ``_run.py`` is the place to start.

``_calling`` and ``_mapping`` also serve ``Problem.evaluate``, so they know nothing of a run.
Stored pickles name ``_run``, ``_state``, ``checkpoint``, ``population`` and ``portable``.
"""
