"""From a scenario's [population] and [layers] to a network."""
