"""One document model, and its text, Markdown, HTML and LaTeX forms. All escaping is here."""
