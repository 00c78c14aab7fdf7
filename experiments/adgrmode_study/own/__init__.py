"""A user's own algorithms and problems: how they are loaded, and how they join the paper's."""
