"""The dashboard: a small town, drawn and steered in a browser through Mesa's SolaraViz."""
