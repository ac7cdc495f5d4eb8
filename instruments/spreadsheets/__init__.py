"""Importing the register and past checks from a spreadsheet."""
