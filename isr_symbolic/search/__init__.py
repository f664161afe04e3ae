"""Looking for evidence. Nothing here knows of games, and nothing is trusted unless a verdict is labelled as the solver's word.

Start at decide.py, which takes the Problem of problem.py and asks the packages beside it in turn.
"""
