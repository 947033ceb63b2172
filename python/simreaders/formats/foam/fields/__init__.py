"""Values on cells, points and patches."""
