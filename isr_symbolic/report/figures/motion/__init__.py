"""The numerical side of a dynamical system. SciPy does all the integration, through integration.py.

courses.py follows one start in time. orbits.py spreads orbits over a portrait, in the coordinates of charts.py, and portraits.py
draws them with the rest points, whatever the frame.
"""
