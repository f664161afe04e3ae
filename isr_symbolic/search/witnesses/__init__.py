"""Exact points at which formulas hold, made of plain numbers. Floating-point samples only suggest them.

Start at points.py.
"""
