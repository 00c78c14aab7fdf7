"""Figures with controls. Each is a static picture that a script in ``assets`` brings to life."""
