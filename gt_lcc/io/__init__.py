"""Files and other libraries to graph-tool graphs, and results to files."""
