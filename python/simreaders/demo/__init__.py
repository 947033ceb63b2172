"""Small data sets from formulas. Each format's module has `write(folder)`, which returns the path to open."""
