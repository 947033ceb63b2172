"""One module for each format, with a list JOBS. Peers are imported inside the functions that use them."""
