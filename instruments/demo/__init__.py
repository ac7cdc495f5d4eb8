"""The demo laboratory, built through the operations that users call."""
