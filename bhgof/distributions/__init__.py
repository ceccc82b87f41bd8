"""Laws of paired counts: the null models and the paper's alternatives."""
