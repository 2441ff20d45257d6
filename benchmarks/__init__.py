"""Each benchmark measures the product beside a baseline in the same run and prints the ratio."""
