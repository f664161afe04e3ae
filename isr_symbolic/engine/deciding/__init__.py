"""Deciding the steps of one derivation.

Start at run.py, where `Run.decide` tells one step's course from start to end. problems.py writes what the search is asked,
and schedule.py lets all the steps take their courses side by side.
"""
