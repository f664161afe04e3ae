"""Reading [unknowns]. Start at reader.py; linear.py solves linear equations outright."""
