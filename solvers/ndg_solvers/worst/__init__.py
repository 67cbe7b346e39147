"""The search for edge factors with a large price of stability or anarchy. docs/worst-case.md has the method."""
