"""The replication of the thesis's experiments.

`runs` makes the runs, `verdicts` turns estimates into verdicts, and `claims` applies that to what
the thesis claims. `sensitivity` asks how firm the result is, and `report` writes it all up.
"""
