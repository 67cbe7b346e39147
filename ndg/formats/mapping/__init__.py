"""The mapping of a `Draft` to a `Game`."""
