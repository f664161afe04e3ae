"""Running text and mathematics, as each medium sets them. Whatever a user wrote stays text.

Start at prose.py.
"""
