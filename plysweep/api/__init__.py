"""The Python interface. The commands are thin wrappers round it."""
