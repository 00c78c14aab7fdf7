"""The cache's one rule: a run is served only to the code that computed it."""
