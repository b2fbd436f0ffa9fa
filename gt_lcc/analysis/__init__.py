"""The measures and experiments of the paper."""
