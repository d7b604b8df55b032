"""Results to grades.csv, a platform's own gradebook and Moodle's feedback zip."""

from grader.report.gradebook.feedback import write_feedback_zip
from grader.report.gradebook.filling import Filled, fill
from grader.report.gradebook.grades import grades_csv
from grader.report.gradebook.opening import Gradebook, open_gradebook

__all__ = ["Filled", "Gradebook", "fill", "grades_csv", "open_gradebook", "write_feedback_zip"]
