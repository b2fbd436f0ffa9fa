"""graph-tool graphs to plain arrays and back."""
