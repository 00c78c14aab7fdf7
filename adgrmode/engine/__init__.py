"""The parts of one run, under ``Optimizer``: reading values, stepping, keeping and saving."""
