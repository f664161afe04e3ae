"""The ways of proving a goal. A tactic is a function from an Attempt to drafts of proofs; it need not be sound, only useful.

Start at table.py, which says in what order they are tried. In their examples, `proves(tactic, claim, *given)` runs one tactic
and has the kernel check its proof.
"""
