"""HTML from Jinja templates."""

from pathlib import Path


def render(template: Path, /, **values: object) -> str:
    """Fills in a Jinja template file. Every value is escaped, so that users' text stays text.

    The template may include the files beside it.
    """
    import jinja2  # it is slow to import

    folder = jinja2.Environment(loader=jinja2.FileSystemLoader(template.parent), autoescape=True)
    return folder.get_template(template.name).render(values)
