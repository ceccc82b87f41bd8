"""Sharing the machine: the queue and its workers, the order of pages, and the kept results."""
