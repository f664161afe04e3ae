"""The trusted checker: exact arithmetic and the standard library alone.

Read it in this order:
    terms       formulas as trees, and their plain spelling; `building` makes tidy ones
    algebra     exact polynomials and algebraic numbers, with `sturm`
    operators/  the table of operators: what each unfolds to, its domain and its derivative
    enclosures  the sign of a number with exp or log, from rational bounds
    meaning     a file's names, and what a statement needs and asserts
    signs       the rules of signs
    points      truth at a point; `undefined` tells whether a claim surely has no value there
    rules/      the table of rules of proof, which `proofs` applies
    theorems/   the table of textbook theorems, with their hypotheses and wording
    evidence    what one step's own evidence is worth
    ledger      steps in order, and the replay of proofs.json, whose shape is in `records`
"""
