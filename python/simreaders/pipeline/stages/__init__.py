"""What is done alike for every format between its blocks and the output."""
