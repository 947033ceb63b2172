"""ADIOS's BP3 files and BP4 and BP5 folders: their indices, the checks on them, and one step's variables."""
