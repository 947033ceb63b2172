"""Choosing, following and placing the particles of any format, in NumPy alone."""
