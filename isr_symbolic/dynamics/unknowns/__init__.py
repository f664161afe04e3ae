"""Systems whose rates hold a quantity that equations fix, and that has no formula. See points.py."""
