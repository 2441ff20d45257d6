"""What follows from the track."""
