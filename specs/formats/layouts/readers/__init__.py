"""One module to a layout format. Its `survey_of` says what a file holds, and derives nothing."""
