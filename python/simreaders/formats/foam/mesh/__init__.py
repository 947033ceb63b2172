"""From the faces that each of the solver's ranks wrote to the cells of one piece."""
