"""What a proved claim needs, what would repair a false one, and short conditions on parameters.

Start at findings.py for what comes back, then needs.py and repairs.py.
"""
