"""Running the search on worker processes, in the order of the steps, and passing what it finds through the kernel.

Start at checker.py, and go on to deciding/. results.py holds what they return, and reuse/ says how earlier work is used again.
"""
