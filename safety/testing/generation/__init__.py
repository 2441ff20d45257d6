"""Test sequences worked out from the tables, and the model that says what each must do."""
