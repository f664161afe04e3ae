"""The parts of deciding a step, which decide.py puts together.

question.py says what has to be shown, assumptions.py whether the assumptions can be met, and means.py in which order proofs,
samples and the solver are tried. proofs.py has the kernel check each draft, and findings.py words the result.
"""
