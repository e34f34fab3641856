"""What the commands give: the answer in words, an HTML report, a summary, arrays and tables.

Each command has a module or a package here, which lists its topics as `part.Part`s. From them,
`bundle.bundle_of` makes all the results.
"""
