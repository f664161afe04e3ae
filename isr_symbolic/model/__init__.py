"""A derivation as data: its dynamical system, its steps, its theorems, and what-if changes to it.

Start at derivation.py. The package reading/ makes one from a file, and changes.py changes it. Last of all,
unknowns.py adds the steps that check its [unknowns]; one with linear equations is an ordinary definition by then.

`Derivation.system` (system.py) is the dynamical system of any file that has one. Work from it:

    state         every named state variable, the shares first
    coordinates   the independent ones; `eliminated` gives each other share as what the rest of its population leave
    rates         each state variable's rate, as a defined name to unfold in `Derivation.scope`
    own_rates     those that are no replicator equation: a face need not then be invariant, nor a vertex at rest
    jacobian      in the coordinates, as terms; `definitions()` has J_11, trJ and detJ where the system names them
    region        the `simplices` (assumptions of origin "simplex") and the `bounds` (standing ones, from `where`)
    populations   each with its `strategies`, named `shares`, `mean` and `simplex`; an unnamed share is ""

`Derivation.game` is that system where it is only the replicator equation of [strategies], and otherwise None. So code that
knows only games cannot overlook a rate. theorems.py records a system for the kernel, whose `theorems.model.Model` reads it.
"""
