"""Two margins of their own, joined by Frank's copula."""
