"""The ways of calibrating, a package each. CONTRIBUTING.md shows how to add one."""

# For each kind of item, the first method that serves it is the usual one.
INSTALLED = [
    "fixed_points",
    "thermocouples",
    "comparison",
    "cells",
    "resistors",
]
