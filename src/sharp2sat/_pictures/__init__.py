"""Pictures, with Matplotlib. Only the command draws; it imports these modules when it has to."""
