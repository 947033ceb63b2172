"""Mesh records as grids and hierarchies."""
