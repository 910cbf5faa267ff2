"""What `accelerated` adds for this study's long schedules: it solves the mean scenario in windows of time."""
