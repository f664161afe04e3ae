"""The notation of papers, one kind in each module: how it is read, and when it is refused.

spellings.py lists the signs, letters.py reads names, and grammar.py builds terms. derivatives.py, evaluations.py, ranges.py
and signs.py each turn a notation into the plain language. applications.py, dependence.py and slips.py find readings that are in
doubt, and refusals.py says why something cannot be read at all.
"""
