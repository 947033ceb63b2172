"""Writing data sets in VTK's own formats."""
