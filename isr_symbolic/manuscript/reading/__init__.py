"""From a manuscript's files to its statements. TeX is never run, and nothing is written.

In order: `tokens`, `source/` (files and macros), `passages` (the formulas among the prose), `layout` (what is only looks goes),
`statements` (a display's chains), `atoms` (letters with their scripts), `usage` (how the author uses each letter),
`names` (what a letter is where it stands), and `formulas/` (terms, with the further operators of `operators`).
`document` runs them over a whole file. `cues` is all that is taken from the English.
"""
