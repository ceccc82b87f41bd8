"""The parametric bootstrap, of a table and of units with covariates."""

from bhgof.testing.bootstrap.tables import MOST_CHECKED, Replicates
from bhgof.testing.bootstrap.units import ConditionalReplicates

__all__ = ["MOST_CHECKED", "ConditionalReplicates", "Replicates"]
