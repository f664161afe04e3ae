"""Figures, drawn from the derived expressions. No verdict rests on them.

Start at scenes.py for what a panel shows, then drawing.py.
"""
