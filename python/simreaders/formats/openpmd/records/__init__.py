"""What meshes and particles share: records, their units, and arrays computed from stored ones."""
