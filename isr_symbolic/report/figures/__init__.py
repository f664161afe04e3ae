"""Figures, drawn from the derived expressions. No verdict rests on them.

scenes.py settles what a panel shows, plates.py has a worker draw it, and drawing.py lays the panels out.
To add a kind of panel, start at kinds/.
"""
