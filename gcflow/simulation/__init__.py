"""A simulated network of chromatographs with known true concentrations, for the demo, tests and benchmarks.

The truth comes from the gas law and the detector's response as written here, never from gcflow's own formulas.
"""
