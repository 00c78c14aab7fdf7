"""Numbers in, numbers out: agreement with print, tests, ranks and verdicts."""
