"""Fewest inputs that control a directed network with short control chains."""
