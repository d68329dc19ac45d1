"""HTML from Jinja templates."""

from pathlib import Path


def render(template: Path, /, **values: object) -> str:
    """Fills in a Jinja template. Every value is escaped, so that users' text stays text.

    Args:
        template: The template's file. It may include the files beside it.
        values: The names that the template uses.

    Returns:
        The HTML.

    Example:
        >>> _ = Path("row.html").write_text("<b>{{ label }}</b>")
        >>> render(Path("row.html"), label="a<b")
        '<b>a&lt;b</b>'
    """
    import jinja2  # it is slow to import

    folder = jinja2.Environment(loader=jinja2.FileSystemLoader(template.parent), autoescape=True)
    return folder.get_template(template.name).render(values)
