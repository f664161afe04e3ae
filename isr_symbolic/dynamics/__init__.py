"""Finding a system's rest points and their stability, and writing them as steps that are checked like any others.

Nothing here is trusted: a finding counts only as far as the steps that it rests on were proved.

The table of rest points
------------------------
deriver.py offers it in three ways. Each gives a `table.Table`, which is frozen data, and none prints.

    rest_point_table(derivation, pool, seconds)    for any derivation, with or without steps or changes of its own.
                                                   It checks steps of its own, which are in `table.results`. It does
                                                   not raise: if it fails, `table.failure` says why.
    table_in(results, derivation)                  for a derivation that `completed` filled in and that was then
                                                   checked (`derivation` is one of `results.derivations`); else None.
                                                   It costs nothing. `table.covers` are the steps that it stands for.
    derive(...).table                              what `isr derive` prints.

    Table    rows; complete (a Cell: there is no other rest point); left (what is unsolved or unproved, as prose with
             `formulas`); remarks (prose too); names (own and introduced, as `Name`s); covers; results; derivation
    Row      name, kind, shares, equations, notes, decimals, and the cells
                 exists         a condition, or None for always
                 eigenvalues    a `Spectrum`: real `values`, then `trace` and `determinant`, or `characteristic`
                 types          (type, condition) pairs, the condition being None for always; empty if not classified
                 mean           the mean payoff, or None
    Cell     value, steps (the ids of all that it rests on), proved (whether each of them was)

A cell that is not `proved` still holds its value, which is then a guess and must not be printed as a fact. The shares
rest on the steps of `exists`. The words for types are explained in spectra.py.

Where to read
-------------
    deriver.py       the entry points                    space.py          the region, cut into faces
    analysis.py      the order of work                   field.py          the vector field, and where it is smooth
    findings.py      what is found, as data              faces.py          the equations of each face
    table.py         the same, once it is checked        solving/          their solutions, as workers' jobs
    workings.py      writing steps; short conditions     listing.py        a solution as a row, and that there is no other
    naming.py        names, and factored forms           linearisation.py  the eigenvalues at a rest point
    spectra.py       from eigenvalues to types           stability.py      its type
    obstacles.py     what rules out a table              grouping.py       long sums, in groups of terms
"""
