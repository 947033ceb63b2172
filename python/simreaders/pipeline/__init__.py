"""The VTK algorithm that all readers share."""
