"""Recognising a source's format, and finding the files that go with it."""
