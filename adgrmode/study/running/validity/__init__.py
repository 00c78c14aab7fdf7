"""Which stored runs hold for today's code, and making those that do not."""

from adgrmode.study.running.validity.evidence import OWN

__all__ = ["OWN"]
