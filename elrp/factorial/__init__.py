"""Two-level factorial studies (§9), and other studies of many runs.

`design` lists the runs, `runner` makes them, `store` keeps them, and `analysis` fits their effects.
`levels` orders and records a factor's levels, and `intervals` gives a mean's confidence interval.
`benchmarks` runs the public instances on the same runner.
"""
