"""Heavy work: its queue, the worker processes, and where results are kept."""
