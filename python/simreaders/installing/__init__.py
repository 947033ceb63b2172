"""Installing the plugin into a ParaView, and finding out what works there."""
