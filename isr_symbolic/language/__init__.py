"""Formulas as people type them, to terms and back."""
