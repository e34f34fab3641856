"""What `run` gives: the arrays, words, figures and files of one life."""
