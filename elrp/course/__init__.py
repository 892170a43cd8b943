"""What only the lessons want: panels, teaching pictures, exercises and the thesis's claims."""

from elrp.course.experiments import EXPERIMENTS, NotebookError, reproduce
from elrp.course.handout import copy_course, copy_template, open_lab
from elrp.course.parameters import check_parameters

__all__ = [
    "EXPERIMENTS",
    "NotebookError",
    "check_parameters",
    "copy_course",
    "copy_template",
    "open_lab",
    "reproduce",
]
