"""The parts of tests/paraview/test_filter_matrix.py."""
