"""From the blocks of a format to VTK data sets."""
