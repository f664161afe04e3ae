"""The wording of the rules of proof beyond logic and the rule of signs, one family of rules to a module.

Start at whole.py, the plainest; narration.py calls them.
"""
