"""What only the lessons want: panels, teaching pictures, exercises and the thesis's claims."""

from elrp.course.checking import check_answer
from elrp.course.experiments import EXPERIMENTS, NotebookError, reproduce
from elrp.course.handout import copy_course, copy_template, open_lab
from elrp.course.language import use_language
from elrp.course.parameters import check_parameters, seeds

__all__ = [
    "EXPERIMENTS",
    "NotebookError",
    "check_answer",
    "check_parameters",
    "copy_course",
    "copy_template",
    "open_lab",
    "reproduce",
    "seeds",
    "use_language",
]
