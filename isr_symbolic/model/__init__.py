"""Derivation files, games, and what follows from their payoffs."""
