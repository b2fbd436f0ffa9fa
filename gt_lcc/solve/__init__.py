"""Reductions, bounds, ILP models and solvers, and the strategy that joins them."""
