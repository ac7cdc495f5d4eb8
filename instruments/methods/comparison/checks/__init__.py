"""What is checked of a comparison alone. The references have a module of their own."""
