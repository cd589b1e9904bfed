"""Text to lines, columns and pages. All measures are in points.

Lines and columns are broken here and not by the PDF engine, because CSS cannot repeat a heading
at the top of a column, and because finished pages can be painted in parallel.
"""
