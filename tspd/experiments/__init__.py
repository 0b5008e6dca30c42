"""Many runs and their statistics: comparisons, Taguchi's method, sweeps, the paper's tables.

A plan makes `Job`s, an `Experiment` runs them, and the plan's summaries take the `Outcome`s so far.
"""
