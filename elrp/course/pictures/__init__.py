"""Pictures that explain the lessons."""
