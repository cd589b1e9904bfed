"""Pages to HTML, and HTML to PDF. Only this package imports a PDF engine."""
