"""Particle species."""
