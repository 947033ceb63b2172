"""What formats hand to the rest of the package, in plain Python and NumPy."""
