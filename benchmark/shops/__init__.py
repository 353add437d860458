"""Orders that go through several steps."""
