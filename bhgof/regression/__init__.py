"""Models whose two means follow covariates and an exposure, while all units share a shape."""
