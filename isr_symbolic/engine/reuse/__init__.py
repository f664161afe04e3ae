"""Using again what was found before. The kernel checks all such evidence against the step as it stands.

That makes any old proof sound, but the output must also not depend on what the store has seen. So there are three separate ways:

recalling.py  The store answers the very question that the search was once asked, and so answers as the search would.
carrying.py   Under a change, a step first tries its own evidence from without the change. This needs no store.
lending.py    After an edit, the store offers earlier proofs of the same claim, where nothing will show which proof it was.
"""

from .recalling import guess_formulas, keep, recall_checked, run_unless_kept

__all__ = ["guess_formulas", "keep", "recall_checked", "run_unless_kept"]
