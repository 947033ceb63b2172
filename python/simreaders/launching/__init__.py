"""Finding ParaView, and starting its programs with the plugin loaded."""
