"""What a site is: its models, units, readers and examples."""
