"""Tables and whole reports as LaTeX, Markdown, CSV and HTML."""
