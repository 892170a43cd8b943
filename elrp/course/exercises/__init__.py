"""The checks behind the exercises: one module for each lesson, named after its notebook."""
