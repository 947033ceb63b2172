"""The header and the binary files beside it."""
