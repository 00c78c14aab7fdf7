"""What to run, where to run it, and the cache of finished runs."""
