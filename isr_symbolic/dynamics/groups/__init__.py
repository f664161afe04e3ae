"""What a symbolic group size needs beyond polynomial algebra, since it brings powers such as z^(N − 1).

limits.py    a pole that cancels beside such a power, as in (1 − z^N)/(1 − z)
roots.py     a root of an equation with such a power: where it exists, and whether it is the only one
"""
