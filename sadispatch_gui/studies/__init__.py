"""Questions that take more than one dispatch to answer."""
