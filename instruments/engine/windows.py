"""One set point of a bath's log."""

from dataclasses import replace

from its90.reduction import Settings, Span


def settings_for_window(of_series: Settings, window: Span) -> Settings:
    """The series' exclusions stand; its own window and process do not."""
    return replace(of_series, process="steady", window=window)
