"""Getting bytes and arrays out of files, with no knowledge of any one format."""
