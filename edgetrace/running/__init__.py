"""From a checked scenario to finished replicates, here or on a cluster."""
