"""What `sample` gives: the results of many samples."""
