"""Tables in; Markdown, HTML and figures out."""
