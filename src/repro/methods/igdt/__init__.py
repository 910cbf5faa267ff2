"""Information-gap decision theory."""
