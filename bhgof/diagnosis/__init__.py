"""Where a model fails, and what fits better."""
