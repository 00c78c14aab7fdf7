"""What the Makefile calls: executing notebooks, their expected text, and publishing."""
