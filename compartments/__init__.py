"""Four published compartment models."""
