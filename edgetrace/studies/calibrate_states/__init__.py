"""`edgetrace calibrate states`: the state model of Chiu et al., fitted to cases and deaths."""
