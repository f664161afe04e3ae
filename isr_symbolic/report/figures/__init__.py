"""Figures, drawn from the derived expressions. No verdict rests on them.

scenes.py settles what a panel shows, with its exact rest points from markers.py. plates.py has a worker draw it, and drawing.py
lays the panels out. motion/ integrates orbits.

For Python and notebooks, `live.figure(derivations, pool, seconds, which, values, keys)` gives a Matplotlib `Figure`, with no
pyplot state and no file: one that the files declare, or one of any kind with its keys. It has `caption` and `notes`, and shows
itself in a notebook. Import live.py only when it is needed, since it imports Matplotlib.

To add a kind of panel, start at kinds/.
"""
