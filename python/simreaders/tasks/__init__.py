"""What the command's work has in common, whether it runs in this Python or inside pvbatch."""
