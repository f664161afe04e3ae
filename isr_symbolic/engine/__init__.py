"""Running the search on worker processes, in the order of the steps, and passing what it finds through the kernel.

Start at checker.py. results.py holds what it returns, and reuse.py says how earlier work is used again.
"""
