"""A package, so that its installation stops after the last journey."""
