"""One service day's timetable, and the files that it comes from and goes to."""
