"""Importing a folder or a zip archive of old PDF certificates."""
