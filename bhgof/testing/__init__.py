"""From a fit to p-values: replicates, V, the overall test and the limit law."""
