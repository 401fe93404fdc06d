"""Generator tables, B matrices and load profiles, as people keep them."""
