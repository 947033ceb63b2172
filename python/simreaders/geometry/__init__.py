"""Shapes and places that all formats share, in NumPy alone."""
