"""The parts of the report. Each turns some of a run's tables into blocks of the document."""
