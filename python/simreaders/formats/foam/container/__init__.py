"""The time files of a case, and the encodings inside them."""
