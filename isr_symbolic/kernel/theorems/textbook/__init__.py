"""The theorems, one to a module. Each has its STATEMENT, and an `argue` that writes its hypotheses and its conclusion.

`linearisation` is the shortest, and the one to read first.
"""
