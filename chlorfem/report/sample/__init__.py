"""What `sample` gives: its answer, tables, arrays and figures."""
