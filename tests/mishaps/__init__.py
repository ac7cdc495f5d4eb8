"""A simulated laboratory in which one thing at a time goes wrong.

It takes no physics from the product, and reaches it only through the REST API. A method draws a
sound `Job`, a mishap of the catalogue spoils it, the method enters it, and the result is held
against the truth. `python -m benchmarks.mishaps` reports the figures.
"""
