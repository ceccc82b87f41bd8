"""What a fit says: the probability of an event and conditional means, beside the data."""
