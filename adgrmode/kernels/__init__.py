"""Compiled mathematics on arrays. Nothing here knows of problems, algorithms or runs."""
