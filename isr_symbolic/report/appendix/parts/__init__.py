"""The parts of an appendix, each as blocks of the document model.

plan.py numbers every step, and the other modules read that plan: front.py and model.py make the first pages, steps.py
the sections (with definitions.py, statements.py and arguments.py), rest_points.py the tables, and closing.py the end.
"""
