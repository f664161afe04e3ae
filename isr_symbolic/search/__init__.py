"""Looking for evidence. Nothing here is trusted, except where a verdict is labelled as the solver's word."""
