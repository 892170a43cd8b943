"""Pictures that explain the lessons, in the order of the course.

`model` draws the printed model, `individuals` the encoding and the first population, `operators`
selection, crossover and mutation, `runs` whole runs, and `search` what goes beyond the thesis.
"""
